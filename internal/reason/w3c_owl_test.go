package reason_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

var (
	owlTime   = flag.Duration("owl-time", time.Minute, "the time limit of each check of the OWL 2 tests")
	owlStatus = flag.String("owl-status", "Approved", "the status of the OWL 2 tests to run, such as Proposed or Extracredit")
)

const owlTest = "http://www.w3.org/2007/OWL/testOntology#"

func readDocument(t *testing.T, text string, o rdfio.ReadOptions) (quads rdf.Dataset) {
	t.Helper()
	for q, err := range rdfio.Read(t.Context(), strings.NewReader(text), o) {
		must(t, err)
		quads = append(quads, q)
	}
	return quads
}

func graphOf(quads rdf.Dataset) (g rdf.Graph) {
	for _, q := range quads {
		g = append(g, q.Triple())
	}
	return g
}

// owlCase is a test case of the OWL Working Group.
type owlCase struct{ w3c.Node }

func (c owlCase) has(predicate, local string) bool {
	return slices.ContainsFunc(c.All(predicate), func(n w3c.Node) bool { return n.Value() == owlTest+local })
}

func (c owlCase) is(kind string) bool { return c.has(rdfType, kind+"Test") }

const rdfType = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"

// ontology returns one of the case's ontologies, or nil if it is not given in that syntax.
func (c owlCase) ontology(t *testing.T, syntax, role string) rdf.Dataset {
	text := c.Get(owlTest + syntax + role + "Ontology")
	if text.IsZero() {
		return nil
	}
	return append(rdf.Dataset{}, readDocument(t, text.Value(), rdfio.ReadOptions{Base: "http://example.org/test"})...)
}

func owlCases(t *testing.T) (tests []w3c.Test) {
	text, err := os.ReadFile(filepath.Join(w3c.OWLDir(t), "all.rdf"))
	must(t, err)
	for _, n := range w3c.NewGraph(readDocument(t, string(text), rdfio.ReadOptions{Base: "http://example.org/all"})).OfType(owlTest + "TestCase") {
		if c := (owlCase{n}); c.has(owlTest+"status", *owlStatus) && c.has(owlTest+"species", "DL") && c.has(owlTest+"semantics", "DIRECT") {
			tests = append(tests, w3c.Test{Node: n, Name: n.Get(owlTest + "identifier").Value()})
		}
	}
	return tests
}

// Each check runs in every syntax that the case has.
func TestW3COWL2(t *testing.T) {
	tests, checks := owlCases(t), 0
	w3c.Run(t, tests, nil, func(t *testing.T, test w3c.Test) {
		c := owlCase{test.Node}
		options := []store.Option{store.Entailment(store.OWLDL), store.Timeout(*owlTime)}
		for _, n := range c.All(owlTest + "importedOntology") {
			iri := n.Get(owlTest + "importedOntologyIRI").Value()
			options = append(options, store.Import(iri, graphOf(readDocument(t, n.Get(owlTest+"rdfXmlInputOntology").Value(), rdfio.ReadOptions{Base: iri}))))
		}
		ran := map[string]bool{}
		for _, syntax := range []string{"rdfXml", "fs"} {
			premise := c.ontology(t, syntax, "Premise")
			check := func(kind string, conclusion rdf.Dataset, want bool) {
				if !c.is(kind) || premise == nil || conclusion == nil {
					return
				}
				ran[kind] = true
				got, err := store.EntailsWith(t.Context(), premise, conclusion, options...)
				if errors.Is(err, context.DeadlineExceeded) {
					t.Errorf("%s in %s: out of time", kind, syntax)
				} else if got != want || err != nil {
					t.Errorf("%s in %s: got %v, %v", kind, syntax, got, err)
				}
			}
			// Only an inconsistent ontology entails that there is nothing.
			absurd := readDocument(t, "Ontology(SubClassOf(owl:Thing owl:Nothing))", rdfio.ReadOptions{})
			check("Consistency", absurd, false)
			check("Inconsistency", absurd, true)
			check("PositiveEntailment", c.ontology(t, syntax, "Conclusion"), true)
			check("NegativeEntailment", c.ontology(t, syntax, "NonConclusion"), false)
		}
		checks += len(ran)
	})
	t.Logf("%d checks", checks)
	if run := cmp.Or(flag.Lookup("test.run").Value.String(), "all"); *owlStatus == "Approved" && !strings.Contains(run, "/") && (len(tests) != 266 || checks != 350) {
		t.Errorf("ran %d checks of %d tests, want 350 of 266", checks, len(tests))
	}
}
