package server

import (
	"io"
	"iter"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

// writeQuads sends quads as a document.
func (x *exchange) writeQuads(format rdfio.Format, options rdfio.WriteOptions, quads iter.Seq2[rdf.Quad, error]) error {
	return writeQuads(&x.reply, format, options, quads)
}

func writeQuads(out io.Writer, format rdfio.Format, options rdfio.WriteOptions, quads iter.Seq2[rdf.Quad, error]) error {
	w, err := rdfio.NewWriter(out, format, options)
	if err != nil {
		return err
	}
	for quad, err := range quads {
		if err == nil {
			err = w.Write(quad)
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
