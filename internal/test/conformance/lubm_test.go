package conformance_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
)

func TestLUBMWithoutEntailment(t *testing.T) {
	dir := filepath.Join(w3c.BenchDir(t), "lubm")
	read := func(name ...string) string {
		return string(sure(os.ReadFile(filepath.Join(dir, filepath.Join(name...)))))
	}
	db := sparqltest.Open(t, sparqltest.Data{})
	_, err := db.LoadFiles(t.Context(), []string{filepath.Join(dir, "lubm-1.nt.zst"), filepath.Join(dir, "univ-bench.owl")})
	must(t, err)
	answers(t, db, `SELECT (COUNT(*) AS ?n) { ?s ?p ?o }`, "(100836)")

	lines := strings.Split(strings.TrimSpace(read("expected.tsv")), "\n")[1:]
	if len(lines) != 14 {
		t.Fatalf("found %d queries", len(lines))
	}
	for _, line := range lines {
		fields := strings.Fields(line)
		if got := strconv.Itoa(len(query(t, db, read("queries", fields[0]+".rq")))); got != fields[1] {
			t.Errorf("%s: got %s rows, want %s", fields[0], got, fields[1])
		}
	}
}
