package direct

import (
	"path/filepath"
	"testing"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
)

// BenchmarkEveryTriple maps LUBM(1), and lists all that it entails.
func BenchmarkEveryTriple(b *testing.B) {
	dir := filepath.Join(w3c.BenchDir(b), "lubm")
	documents, err := input.Files([]string{filepath.Join(dir, "univ-bench.owl"), filepath.Join(dir, "lubm-1.nt.zst")}, input.Options{})
	if err != nil {
		b.Fatal(err)
	}
	var triples []rdf.Triple
	for _, d := range documents {
		for q, err := range d.Quads(b.Context()) {
			if err != nil {
				b.Fatal(err)
			}
			triples = append(triples, q.Triple())
		}
	}
	for b.Loop() {
		o, err := Open(b.Context(), mapping.NewGraph(triples...), Options{})
		if err == nil {
			_, err = o.Match(b.Context(), []rdf.Triple{{rdf.Var("s"), rdf.Var("p"), rdf.Var("o")}})
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
