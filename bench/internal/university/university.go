// Package university generates a workload about universities: data of any
// size, an ontology for RDFS and OWL 2 RL, and queries. Everyone and everything
// in the data is made up.
//
// A department depends only on the seed and its number, so smaller data is a
// prefix of larger, and the selective queries have the same answers at any size
// from two departments up.
package university

import (
	"bufio"
	"embed"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// Namespace is that of the ontology.
const Namespace = "http://example.org/campus#"

// Files holds ontology.ttl and the folder of queries.
//
//go:embed ontology.ttl queries
var Files embed.FS

// Generate writes N-Triples, whole departments of about 6,000 triples each,
// until there are at least the given number. No triple repeats.
func Generate(w io.Writer, triples int64, seed uint64) (Census, error) {
	g := generator{seed: seed}
	out := bufio.NewWriterSize(w, 1<<20)
	for number := 0; g.census.Triples < triples; number++ {
		g.text = g.text[:0]
		g.department(number)
		if _, err := out.Write(g.text); err != nil {
			return Census{}, err
		}
	}
	return g.census, out.Flush()
}

// WriteWorkload makes dir a workload folder. It overwrites no file.
func WriteWorkload(dir string, triples int64, seed uint64) (Census, error) {
	if err := os.CopyFS(dir, Files); err != nil {
		return Census{}, err
	}
	data, err := os.OpenFile(filepath.Join(dir, "university.nt"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return Census{}, err
	}
	census, err := Generate(data, triples, seed)
	if err := errors.Join(err, data.Close()); err != nil {
		return Census{}, err
	}
	return census, os.WriteFile(filepath.Join(dir, "expected.tsv"), []byte(census.expected()), 0o666)
}
