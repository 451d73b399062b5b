package main

import (
	"bytes"
	"flag"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/rdfstore/rdfstore/internal/test/w3c"
)

var allOntologies = flag.Bool("all-ontologies", false, "check the slow ontologies too")

// The expected pairs leave out owl:Thing and the reflexive ones, and give an
// unsatisfiable class owl:Nothing alone.
var pairQueries = map[string]string{
	"subclasses": `SELECT ?a ?b { ?a rdfs:subClassOf ?b FILTER(?a != ?b && ?a NOT IN (owl:Thing, owl:Nothing) && ?b != owl:Thing)
		FILTER(?b = owl:Nothing || NOT EXISTS { ?a rdfs:subClassOf owl:Nothing }) }`,
	"types": `SELECT ?a ?b { ?a a ?b FILTER(isIRI(?a) && ?b != owl:Thing) }`,
}

func pairsOf(text []byte) map[string]bool {
	pairs := map[string]bool{}
	for line := range strings.Lines(strings.NewReplacer("<", "", ">", "").Replace(string(text))) {
		if !strings.HasPrefix(line, "?") {
			pairs[strings.TrimSpace(line)] = true
		}
	}
	return pairs
}

func TestOntologiesGiveTheExpectedPairs(t *testing.T) {
	dir := filepath.Join(w3c.BenchDir(t), "owl")
	ontologies := map[string][]string{"pizza": {"pizza.rdf"}, "wine": {"wine.ttl"}, "owl2bench-tbox": {"owl2bench-tbox.rdf"}}
	if *allOntologies {
		ontologies["so"], ontologies["family"] = []string{"so.rdf.zst"}, []string{"family.rdf"}
		ontologies["lubm-1"] = []string{"../lubm/univ-bench.owl", "../lubm/lubm-1.nt.zst"}
	}
	for name, files := range ontologies {
		for kind, query := range pairQueries {
			t.Run(name+"/"+kind, func(t *testing.T) {
				args := []string{"query", "--entailment", "owl-dl", query}
				for _, file := range files {
					args = append(args, "--data", filepath.Join(dir, file))
				}
				var stderr strings.Builder
				cmd := command(t, args...)
				cmd.Stderr = &stderr
				out, err := cmd.Output()
				if err != nil {
					t.Fatalf("%v: %s", err, &stderr)
				}
				packed, err := os.ReadFile(filepath.Join(dir, "expected", name+"."+kind+".tsv.zst"))
				check(t, err)
				r, err := zstd.NewReader(bytes.NewReader(packed))
				check(t, err)
				defer r.Close()
				expected, err := io.ReadAll(r)
				check(t, err)
				got, want := pairsOf(out), pairsOf(expected)
				extra := slices.DeleteFunc(slices.Sorted(maps.Keys(got)), func(pair string) bool {
					// The expected types lack 59 of these. The corpus test of package dl derives them.
					return want[pair] || name+kind == "familytypes" && strings.HasSuffix(pair, "#PersonWithManySibling")
				})
				missing := slices.DeleteFunc(slices.Sorted(maps.Keys(want)), func(pair string) bool { return got[pair] })
				if len(extra)+len(missing) > 0 {
					t.Errorf("of %d pairs, %d are missing and %d extra: %q, %q", len(want), len(missing), len(extra), missing[:min(3, len(missing))], extra[:min(3, len(extra))])
				}
			})
		}
	}
}
