// Package w3c finds and reads the W3C test suites and the benchmark data for
// tests. Both are other people's work and live outside the repository.
package w3c

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/rdf"
)

// Root is the IRI of the folder that Dir returns.
const Root = "https://w3c.github.io/rdf-tests/"

// Dir returns the folder of the W3C suites: RDF_TESTS. If it is absent the test is
// skipped, or fails when CI=true.
func Dir(t testing.TB) string {
	t.Helper()
	return locate(t, "RDF_TESTS", "w3c", "a clone of https://github.com/w3c/rdf-tests")
}

// BenchDir is Dir for the benchmark data: RDF_BENCH.
func BenchDir(t testing.TB) string {
	t.Helper()
	return locate(t, "RDF_BENCH", "bench", "a folder that holds the watdiv and lubm workloads")
}

// locate returns the folder that an environment variable names. If that is unset, it
// looks for name in a folder "shared" beside the repository.
func locate(t testing.TB, variable, name, what string) string {
	t.Helper()
	dir := os.Getenv(variable)
	if dir == "" {
		dir = filepath.Join("..", "shared", name)
	}
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(moduleRoot, dir)
	}
	if _, err := os.Stat(dir); err != nil {
		stop := t.Skipf
		if os.Getenv("CI") == "true" {
			stop = t.Fatalf
		}
		stop("%v: set %s to %s", err, variable, what)
	}
	return dir
}

// moduleRoot is found before any test can change the working directory.
var moduleRoot = func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return dir
}()

// Path returns the path of the suite file that has the given IRI.
func Path(t testing.TB, iri string) string {
	t.Helper()
	rest, ok := strings.CutPrefix(iri, Root)
	if !ok {
		t.Fatalf("%s is not a file of the W3C suites", iri)
	}
	return filepath.Join(Dir(t), filepath.FromSlash(rest))
}

// Read returns the quads of the suite file that has the given IRI, which is
// also its base.
func Read(t testing.TB, iri string) []rdf.Quad {
	t.Helper()
	docs, err := input.Files([]string{Path(t, iri)}, input.Options{Base: iri})
	if err != nil {
		t.Fatal(err)
	}
	var quads []rdf.Quad
	for q, err := range docs[0].Quads(t.Context()) {
		if err != nil {
			t.Fatal(err)
		}
		quads = append(quads, q)
	}
	return quads
}
