package store_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

func dataset(t testing.TB, text string) (d rdf.Dataset) {
	t.Helper()
	for q, err := range rdfio.Read(t.Context(), trig(ontologyPrefixes+text), rdfio.ReadOptions{Format: rdfio.TriG}) {
		must(t, err)
		d = append(d, q)
	}
	return d
}

func entails(t testing.TB, g, h rdf.Dataset, regime store.Regime) bool {
	t.Helper()
	yes, err := store.Entails(t.Context(), g, h, regime)
	must(t, err)
	return yes
}

func TestEntailment(t *testing.T) {
	for _, c := range []struct {
		g, h   string
		regime store.Regime
		want   bool
	}{
		{`:a :p :b .`, ``, store.Simple, true},
		{`:a :p :b .`, `_:x :p _:y .`, store.Simple, true},
		{`:a :p :b .`, `_:x :p _:x .`, store.Simple, false},
		{`_:x :p _:y .`, `:a :p _:y .`, store.Simple, false},
		{`:a :p 1 .`, `:a :p [] .`, store.Simple, true},
		{`:a :p 1 .`, `:a :p 01 .`, store.Simple, false},
		{`:g { :a :p :b }`, `:a :p :b .`, store.Simple, false},
		{`:g { :a :p :b }`, `_:g { :a :p [] }`, store.Simple, true},
		{`:a :p :b .`, `_:g { :a :p :b }`, store.Simple, false},
		{`:a :p 1 .`, `:a :p 01 .`, store.D, true},
		{`:a :p 1 .`, `:a :p [ a xsd:byte ] .`, store.D, true},
		{`:a :p 300 .`, `:a :p [ a xsd:byte ] .`, store.D, false},
		{``, `rdf:_7 rdfs:subPropertyOf rdfs:member . :new a rdfs:Resource .`, store.RDFS, true},
		{`:a owl:sameAs :b ; :p :c .`, `:b :p :c .`, store.OWLRL, true},
		{`:a owl:sameAs :b ; :p :c .`, `:b :p :c .`, store.RDFS, false},
		{`:a a owl:Nothing .`, `:pigs :can :fly .`, store.OWLRL, true},
	} {
		if got := entails(t, dataset(t, c.g), dataset(t, c.h), c.regime); got != c.want {
			t.Errorf("under %s, %s entails %s: got %v", c.regime, c.g, c.h, got)
		}
	}
	_, err := store.Entails(t.Context(), nil, rdf.Dataset{exQuad(rdf.Var("x"), ex("p"), ex("o"))}, store.Simple)
	wantError(t, err, store.ErrInvalid)
}

func TestEquivalenceIsStricterThanEntailment(t *testing.T) {
	g, renamed, padded := dataset(t, `:a :p _:x .`), dataset(t, `:a :p _:y .`), dataset(t, `:a :p _:x, _:y .`)
	if same, err := g.Equivalent(t.Context(), renamed); !same || err != nil {
		t.Errorf("renaming a blank node made a difference (%v)", err)
	}
	if same, _ := g.Equivalent(t.Context(), padded); same || !entails(t, g, padded, store.Simple) || !entails(t, padded, g, store.Simple) {
		t.Error("want graphs that entail each other and are not equivalent")
	}
}

func TestLean(t *testing.T) {
	for text, want := range map[string]string{
		`:a :p _:x, :b .`:                                `:a :p :b .`,
		`:a :p :b, :b .`:                                 `:a :p :b .`,
		`:a :p [ :q 1 ], [ :q 1, 2 ] .`:                  `:a :p [ :q 1, 2 ] .`,
		`:a :p [ :q 1 ], [ :q 2 ] .`:                     `:a :p [ :q 1 ], [ :q 2 ] .`,
		`_:x :p _:y . _:y :p _:x . _:y :p _:z .`:         `_:x :p _:y . _:y :p _:x .`,
		`:a :p [] . :g { :a :p :b }`:                     `:a :p [] . :g { :a :p :b }`,
		`_:g { :a :p :b } _:h { :a :p :b . :a :p [] . }`: `_:g { :a :p :b } _:h { :a :p :b }`,
	} {
		lean, err := store.Lean(t.Context(), dataset(t, text))
		must(t, err)
		if same, _ := lean.Equivalent(t.Context(), dataset(t, want)); !same {
			t.Errorf("%s leans to %v", text, lean)
		}
	}
	// The store does not lean on its own.
	wantTable(t, open(t, `:a :p _:x, :b .`), `SELECT (COUNT(*) AS ?n) { :a :p ?o }`, "2")
}

func TestGraphOperationsOnLargeEasyGraphs(t *testing.T) {
	const n = 10_000
	g := dataset(t, `:a :list (`+strings.Repeat("1 ", n)+`) ; :p :b`+strings.Repeat(", []", n)+` .`)
	lean, err := store.Lean(t.Context(), g)
	if must(t, err); len(lean) != 2*n+2 || !entails(t, lean, g, store.Simple) {
		t.Errorf("leaning left %d of %d triples", len(lean), len(g))
	}
}

func TestGraphOperationsStopAtADeadline(t *testing.T) {
	clique := func(n int) rdf.Dataset {
		var text strings.Builder
		for i := range n * n {
			if i/n != i%n {
				fmt.Fprintf(&text, "_:n%d :p _:n%d .\n", i/n, i%n)
			}
		}
		return dataset(t, text.String())
	}
	for name, operation := range map[string]func(context.Context) error{
		"Entails": func(ctx context.Context) error {
			_, err := store.Entails(ctx, clique(19), clique(20), store.Simple)
			return err
		},
		"Lean": func(ctx context.Context) error {
			_, err := store.Lean(ctx, clique(20))
			return err
		},
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		if err := operation(ctx); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: got %v", name, err)
		}
		cancel()
	}
}
