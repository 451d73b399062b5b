package reason_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// values returns the IRIs of a list, or the one IRI that stands in its place.
func values(n w3c.Node) (all []string) {
	for _, member := range n.List() {
		all = append(all, member.Value())
	}
	if all == nil && n.Kind() == rdf.KindIRI && !strings.HasSuffix(n.Value(), "#nil") {
		return []string{n.Value()}
	}
	return all
}

func TestW3CSemantics(t *testing.T) {
	tests := w3c.Load(t, "rdf/rdf12/rdf-semantics/manifest.ttl") // which includes rdf11/rdf-mt
	if len(tests) != 48+29 {
		t.Errorf("the manifest has %d tests, want 48 of RDF 1.1 and 29 of RDF 1.2", len(tests))
	}
	// Only an inconsistent graph entails a triple about terms that it does not have.
	unheardOf := rdf.IRI("http://example.org/unheard-of")
	w3c.Run(t, tests, nil, func(t *testing.T, test w3c.Test) {
		regime, err := store.ParseRegime(test.Get(w3c.MF + "entailmentRegime").Value())
		must(t, err)
		conclusion := rdf.Dataset{{Subject: unheardOf, Predicate: unheardOf, Object: unheardOf}}
		if result := test.Get(w3c.MF + "result"); result.Term != rdf.Boolean(false) {
			conclusion = w3c.Read(t, result.Value())
		}
		premises := w3c.Read(t, test.Get(w3c.MF+"action").Value())
		got, err := store.Entails(t.Context(), premises, conclusion, regime, values(test.Get(w3c.MF+"recognizedDatatypes"))...)
		if must(t, err); got != (test.Type == "PositiveEntailmentTest") {
			t.Errorf("a %s, but Entails = %v", test.Type, got)
		}
	})
}

// regimesOf returns the regimes that a test lists and that we have.
func regimesOf(test w3c.Test) (regimes []store.Regime, listed []string) {
	action := test.Get(w3c.MF + "action")
	inRL := slices.Contains(values(action.Get(w3c.SD+"EntailmentProfile")), "http://www.w3.org/ns/owl-profile/RL")
	for _, iri := range values(action.Get(w3c.SD + "entailmentRegime")) {
		name := strings.TrimPrefix(iri, "http://www.w3.org/ns/entailment/")
		listed = append(listed, name)
		if regime, err := store.ParseRegime(name); err == nil {
			regimes = append(regimes, regime)
		} else if name == "OWL-Direct" {
			regimes = append(regimes, store.OWLDL)
		} else if name == "OWL-RDF-Based" && inRL {
			regimes = append(regimes, store.OWLRL)
		}
	}
	return regimes, listed
}

// Each test runs under every regime that it lists and that we have.
func TestW3CEntailmentRegimes(t *testing.T) {
	unsupported := make(map[string]bool)
	tests := w3c.Load(t, "sparql/sparql11/entailment/manifest.ttl")
	w3c.Run(t, tests, func(test w3c.Test) string {
		regimes, listed := regimesOf(test)
		if len(regimes) > 0 {
			return ""
		}
		unsupported[test.Name] = true
		return "not supported: needs " + strings.Replace(strings.Join(listed, " or "), "OWL-RDF-Based", "OWL-RDF-Based beyond RL", 1)
	}, func(t *testing.T, test w3c.Test) {
		regimes, _ := regimesOf(test)
		for _, regime := range regimes {
			t.Run(string(regime), func(t *testing.T) {
				sparqltest.Query(t, test, func(db *store.DB) { must(t, db.EnableRegime(t.Context(), regime)) }, store.Entailment(regime))
			})
		}
	})
	if len(tests) != 70 || len(unsupported) != 4 {
		t.Errorf("%d of %d tests are not supported, want 4 of 70", len(unsupported), len(tests))
	}
}

// One regime is switched on before the data comes, and the other after.
func TestLUBM(t *testing.T) {
	ctx, dir := t.Context(), filepath.Join(w3c.BenchDir(t), "lubm")
	db := sparqltest.Open(t, sparqltest.Data{})
	must(t, db.EnableRegime(ctx, store.RDFS))
	for _, file := range []string{"lubm-1.nt.zst", "univ-bench.owl"} {
		_, err := db.LoadFile(ctx, filepath.Join(dir, file))
		must(t, err)
	}
	must(t, db.EnableRegime(ctx, store.OWLRL))

	expected, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	must(t, err)
	lines := strings.Split(strings.TrimSpace(string(expected)), "\n")
	regimes := strings.Fields(lines[0])[1:]
	if len(lines) != 15 || len(regimes) != 3 {
		t.Fatalf("want 14 queries under 3 regimes, got\n%s", expected)
	}
	for _, line := range lines[1:] {
		cells := strings.Fields(line)
		text, err := os.ReadFile(filepath.Join(dir, "queries", cells[0]+".rq"))
		must(t, err)
		for i, regime := range regimes {
			rows, err := db.Query(ctx, string(text), store.Entailment(store.Regime(regime)))
			must(t, err)
			if got := strconv.Itoa(len(sparqltest.Drain(t, rows))); got != cells[i+1] {
				t.Errorf("%s under %s: %s rows, want %s", cells[0], regime, got, cells[i+1])
			}
		}
	}
}
