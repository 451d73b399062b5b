package reason

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

var benchData = flag.String("data", "", "a file or folder of RDF to benchmark on, in the place of LUBM")

func benchFixture(b *testing.B) *fixture {
	paths := []string{*benchData}
	if *benchData == "" {
		dir := w3c.BenchDir(b)
		paths = []string{dir + "/lubm/univ-bench.owl", dir + "/lubm/lubm-1.nt.zst"}
	}
	f := newFixture(b, b.TempDir(), Options{}, storage.Options{})
	documents, err := input.Files(paths, input.Options{})
	f.must(err)
	f.write(func(txn *storage.Txn) {
		_, err := bulk.Documents(b.Context(), txn, documents, bulk.Options{})
		f.must(err)
	})
	return f
}

func BenchmarkEnable(b *testing.B) {
	f := benchFixture(b)
	for _, name := range []string{regime.RDFS, regime.OWLRL} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f.enable(name)
				f.write(func(txn *storage.Txn) { f.must(f.reasoner.Disable(b.Context(), txn, name, false)) })
			}
		})
	}
}

// An operation is two commits: one deletes a random triple, and one adds it back.
func BenchmarkCommit(b *testing.B) {
	for _, name := range []string{regime.Simple, regime.RDFS, regime.OWLRL} {
		b.Run(name, func(b *testing.B) {
			f, random := benchFixture(b), rand.New(rand.NewPCG(1, 2))
			f.enable(name)
			for b.Loop() {
				var q ids.Quad
				f.write(func(txn *storage.Txn) {
					tree := txn.Base().Layer(storage.Asserted).Tree(ids.SPO)
					rank := tree.Len()/100 + random.Int64N(tree.Len()*98/100) // the ontology is at one end
					block, start, err := tree.At(rank)
					f.must(err)
					q = ids.SPO.Quad(block.Key(int(rank - start)))
					f.must(txn.Delete(storage.Asserted, q))
				})
				f.write(func(txn *storage.Txn) { f.must(txn.Add(storage.Asserted, q)) })
			}
		})
	}
}
