package server

import (
	"iter"
	"net/http"

	"github.com/rdfstore/rdfstore/internal/format/rdfxml"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

// quadWriter writes an RDF document.
type quadWriter interface {
	Write(rdf.Quad) error
	Close() error
	Abort(cause error)
}

// writeQuads sends quads as a document.
func (x *exchange) writeQuads(format rdfio.Format, options rdfio.WriteOptions, quads iter.Seq2[rdf.Quad, error]) (err error) {
	var w quadWriter
	if format == rdfio.RDFXML {
		w = rdfxml.NewWriter(&x.reply)
	} else if w, err = rdfio.NewWriter(&x.reply, format, options); err != nil {
		return err
	}
	for quad, err := range quads {
		if err == nil {
			err = w.Write(quad)
		}
		if is[*rdfxml.UnwritableError](err) {
			err = refuse(http.StatusNotAcceptable, "%v: ask for text/turtle", err)
		}
		if err != nil {
			w.Abort(err)
			return err
		}
	}
	return w.Close()
}

// converted applies f to each item of a sequence that can fail.
func converted[T any](items iter.Seq2[T, error], f func(T) rdf.Quad) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		items(func(item T, err error) bool { return yield(f(item), err) })
	}
}

func inDefaultGraph(t rdf.Triple) rdf.Quad { return t.In(rdf.Term{}) }
