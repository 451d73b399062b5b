package main

import (
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

// outputFlags are the flags of the commands that write a document.
type outputFlags struct {
	format    rdfio.Format
	prefixes  prefixes
	canonical bool // only convert has this flag

	inherited map[string]string // the prefixes of the store or the input
	disputed  map[string]bool   // names that have had their warning
}

func (f *outputFlags) register(cmd *cobra.Command) {
	f.format, f.inherited, f.disputed = rdfio.NQuads, make(map[string]string), make(map[string]bool)
	cmd.Flags().Func("format", "output `FORMAT`: nq, trig, nt, ttl, jsonld or rdfxml (default nq)", func(name string) (err error) {
		f.format, err = parseOutputFormat(name)
		return err
	})
	cmd.Flags().Var(&f.prefixes, "prefix", "shorten IRIs, as `NAME=IRI`; repeatable")
}

func parseOutputFormat(name string) (rdfio.Format, error) {
	format, err := rdfio.ParseFormat(name)
	if err != nil || format == rdfio.OFN {
		return "", fmt.Errorf("cannot write RDF as %q: choose nq, trig, nt, ttl, jsonld or rdfxml", name)
	}
	return format, nil
}

func (f *outputFlags) holdsGraphNames() bool {
	return f.format == rdfio.NQuads || f.format == rdfio.TriG || f.format == rdfio.JSONLD
}

func (f *outputFlags) usesPrefixes() bool {
	return f.format != rdfio.NQuads && f.format != rdfio.NTriples
}

// learn notes a prefix of the input. As in a store, a name keeps its first namespace.
func (f *outputFlags) learn(name, namespace string) {
	_, given := f.prefixes.pairs[name]
	switch first, known := f.inherited[name]; {
	case !f.usesPrefixes() || given:
	case !known:
		f.inherited[name] = namespace
	case first != namespace && !f.disputed[name]:
		f.disputed[name] = true
		warn(fmt.Sprintf("the input declares the prefix %.100q as both <%.200s> and <%.200s>; the output keeps the first", name+":", first, namespace))
	}
}

// allPrefixes returns those of --prefix, and the inherited ones for other namespaces.
func (f *outputFlags) allPrefixes() map[string]string {
	given := slices.Collect(maps.Values(f.prefixes.pairs))
	maps.DeleteFunc(f.inherited, func(_, namespace string) bool { return slices.Contains(given, namespace) })
	return f.prefixes.over(f.inherited)
}

// prefixLookahead is how many quads are read before the output's prefixes are
// settled, since a document may declare some after its first statements.
const prefixLookahead = 1000

// write sends quads to standard output. If they end in an error, the output is
// empty or ends in a line that does not parse.
func (f *outputFlags) write(quads iter.Seq2[rdf.Quad, error]) error {
	if f.usesPrefixes() {
		quads = readAhead(quads, prefixLookahead)
	}
	var w *rdfio.Writer
	start := func() (err error) {
		w, err = rdfio.NewWriter(stdout, f.format, rdfio.WriteOptions{Prefixes: f.allPrefixes(), Canonical: f.canonical})
		return err
	}
	started := false
	for quad, err := range quads {
		if err == nil && !started {
			err = start()
		}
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
	if !started {
		if err := start(); err != nil {
			return err
		}
	}
	return w.Close()
}

// readAhead yields nothing until it has read n quads, or all.
func readAhead(quads iter.Seq2[rdf.Quad, error], n int) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		var held []rdf.Quad
		release := func() bool {
			for ; len(held) > 0; held = held[1:] {
				if !yield(held[0], nil) {
					return false
				}
			}
			return true
		}
		for quad, err := range quads {
			if n > 0 && err == nil {
				held, n = append(held, quad), n-1
			} else if !release() || !yield(quad, err) {
				return
			}
		}
		release()
	}
}
