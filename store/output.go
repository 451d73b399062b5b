package store

import (
	"io"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

// Write streams the remaining rows to w in one of SPARQL's result formats. The
// query's prefixes and the store's are used unless options has some.
//
// If the query fails before its first row, nothing is written. If it fails
// later, the output ends in a line that does not parse.
func (r *Rows) Write(w io.Writer, format rdfio.ResultFormat, options rdfio.ResultOptions) error {
	defer r.finish()
	if r.Form() == Ask {
		answer, err := r.Bool()
		if err != nil {
			return err
		}
		return rdfio.WriteBoolean(w, format, answer)
	}
	if options.Prefixes == nil && format == rdfio.ResultsTable {
		options.Prefixes = r.outputPrefixes()
	}
	out, err := rdfio.NewResultWriter(w, format, r.columns, options)
	if err != nil {
		return err
	}
	return r.drain(out, out.Write)
}

// WriteGraph is [Rows.Write] for the triples of a CONSTRUCT or DESCRIBE query,
// in an RDF format.
func (r *Rows) WriteGraph(w io.Writer, format rdfio.Format, options rdfio.WriteOptions) error {
	defer r.finish()
	r.requireGraph()
	if options.Prefixes == nil {
		options.Prefixes = r.outputPrefixes()
	}
	out, err := rdfio.NewWriter(w, format, options)
	if err != nil {
		return err
	}
	return r.drain(out, func(row []rdf.Term) error { return out.Write(rdf.Triple(row).In(rdf.Term{})) })
}

// output is a writer of package rdfio.
type output interface {
	Close() error
	Abort(cause error)
}

func (r *Rows) drain(out output, write func([]rdf.Term) error) error {
	if !r.Next() && r.err != nil {
		return r.err
	}
	for more := r.onRow; more; more = r.Next() {
		if err := write(r.row); err != nil {
			out.Abort(err)
			return err
		}
	}
	if r.err != nil {
		out.Abort(r.err)
		return r.err
	}
	return out.Close()
}
