package input_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
)

func TestW3C(t *testing.T) {
	for _, suite := range []struct {
		folder string
		format input.Format
		count  int
	}{
		{"rdf-n-triples", input.NTriples, 70},
		{"rdf-n-quads", input.NQuads, 87},
		{"rdf-turtle", input.Turtle, 313},
		{"rdf-trig", input.TriG, 356},
		{"rdf-xml", input.RDFXML, 166},
	} {
		t.Run(suite.folder, func(t *testing.T) {
			tests := w3c.Load(t, "rdf/rdf11/"+suite.folder+"/manifest.ttl")
			if len(tests) < suite.count {
				t.Errorf("the manifest lists %d tests, want at least %d", len(tests), suite.count)
			}
			w3c.Run(t, tests, nil, func(t *testing.T, test w3c.Test) {
				runSyntaxTest(t, test, input.Options{Format: suite.format})
				runSyntaxTest(t, test, input.Options{}) // as users do, with the format left to be found
				runSyntaxTest(t, test, input.Options{Version: "1.1"})
			})
		})
	}
}

// The tests of canonical form are run in rdfio.
func TestW3CRDF12(t *testing.T) {
	for _, suite := range []struct {
		folder string
		format input.Format
		count  int
	}{
		{"rdf-n-triples/syntax", input.NTriples, 29},
		{"rdf-n-quads/syntax", input.NQuads, 27},
		{"rdf-turtle/syntax", input.Turtle, 74},
		{"rdf-turtle/eval", input.Turtle, 29},
		{"rdf-trig/syntax", input.TriG, 35},
		{"rdf-trig/eval", input.TriG, 25},
		{"rdf-xml/eval", input.RDFXML, 31},
	} {
		t.Run(suite.folder, func(t *testing.T) {
			tests := w3c.Load(t, "rdf/rdf12/"+suite.folder+"/manifest.ttl")
			if len(tests) < suite.count {
				t.Errorf("the manifest lists %d tests, want at least %d", len(tests), suite.count)
			}
			w3c.Run(t, tests, nil, func(t *testing.T, test w3c.Test) {
				runSyntaxTest(t, test, input.Options{Format: suite.format})
				runSyntaxTest(t, test, input.Options{})
			})
		})
	}
}

func runSyntaxTest(t *testing.T, test w3c.Test, o input.Options) {
	action := test.Get(w3c.MF + "action").Value()
	if !strings.HasSuffix(action, ".nt") && !strings.HasSuffix(action, ".nq") {
		o.Base = action
	}
	got, err := readPaths(t.Context(), o, w3c.Path(t, action))
	if strings.Contains(test.Type, "Negative") {
		if bad, ok := errors.AsType[*errs.SyntaxError](err); !ok || bad.Line == 0 {
			t.Fatalf("got %v, want a syntax error with a line", err)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	if strings.HasSuffix(test.Type, "Eval") {
		checkEquivalent(t, got, w3c.Read(t, test.Get(w3c.MF+"result").Value()))
	}
}

func TestLUBMOntology(t *testing.T) {
	quads, err := readPaths(t.Context(), input.Options{}, w3c.BenchDir(t)+"/lubm/univ-bench.owl")
	if err != nil {
		t.Fatal(err)
	}
	const ub = "http://swat.cse.lehigh.edu/onto/univ-bench.owl#"
	for _, q := range quads {
		if q.Subject == rdf.IRI(ub+"AdministrativeStaff") && q.Object == rdf.IRI(ub+"Employee") {
			return
		}
	}
	t.Errorf("AdministrativeStaff is not a subclass of Employee in the %d quads", len(quads))
}

func readPaths(ctx context.Context, o input.Options, paths ...string) (rdf.Dataset, error) {
	docs, err := input.Files(paths, o)
	if err != nil {
		return nil, err
	}
	return readDocuments(ctx, docs...)
}

func readDocuments(ctx context.Context, docs ...*input.Document) (quads rdf.Dataset, err error) {
	for _, doc := range docs {
		for q, err := range doc.Quads(ctx) {
			if err != nil {
				return quads, err
			}
			quads = append(quads, q)
		}
	}
	return quads, nil
}

func checkEquivalent(t *testing.T, got, want rdf.Dataset) {
	t.Helper()
	if same, err := got.Equivalent(t.Context(), want); err != nil || !same {
		t.Errorf("got  %.2000v\nwant %.2000v\n(%v)", got, want, err)
	}
}
