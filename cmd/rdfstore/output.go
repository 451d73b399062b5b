package main

import (
	"fmt"
	"iter"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

// outputFlags are the flags of the commands that write a document.
type outputFlags struct {
	format   rdfio.Format
	prefixes prefixes
}

func (f *outputFlags) register(cmd *cobra.Command) {
	f.format = rdfio.NQuads
	cmd.Flags().Func("format", "output `FORMAT`: nq, trig, nt or ttl (default nq)", func(name string) (err error) {
		f.format, err = parseOutputFormat(name)
		return err
	})
	cmd.Flags().Var(&f.prefixes, "prefix", "shorten IRIs in Turtle and TriG, as `NAME=IRI`; repeatable")
}

func parseOutputFormat(name string) (rdfio.Format, error) {
	format, err := rdfio.ParseFormat(name)
	if err != nil || format == rdfio.RDFXML || format == rdfio.JSONLD {
		return "", fmt.Errorf("cannot write RDF as %q: choose nq, trig, nt or ttl", name)
	}
	return format, nil
}

func (f *outputFlags) holdsGraphNames() bool {
	return f.format == rdfio.NQuads || f.format == rdfio.TriG
}

// write sends quads to standard output. If they end in an error, the output is
// empty or ends in a line that does not parse.
func (f *outputFlags) write(quads iter.Seq2[rdf.Quad, error]) error {
	w, err := rdfio.NewWriter(stdout, f.format, rdfio.WriteOptions{Prefixes: f.prefixes.pairs})
	if err != nil {
		return err
	}
	started := false
	for quad, err := range quads {
		if err == nil {
			err = w.Write(quad)
		}
		if err != nil {
			if started {
				w.Abort(err)
			}
			return err
		}
		started = true
	}
	return w.Close()
}
