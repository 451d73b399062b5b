package conformance_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/test/naive"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

// ns is what the empty prefix stands for in these tests.
const ns = "x:"

var parseOptions = sparql.Options{Prefixes: map[string]string{"": ns, "xsd": vocab.XSD}}

// generator makes random data and requests over so few terms that patterns
// often match. Spaces in its text are where a shrinker may cut; words that
// belong together are joined by tabs.
type generator struct {
	*rand.Rand
	nodes, predicates, literals, variables int // how many of each list are in use
	fresh                                  int
	data                                   naive.Store
	rdf12                                  bool // see withRDF12
}

var (
	nodeNames      = []string{":a", ":b", ":c", ":d", ":g", ":p", ":e", ":f"}
	predicateNames = []string{":p", ":q", ":r", ":a"}
	graphNames     = []string{":g", ":h", ":a"}
	variableNames  = []string{"?a", "?b", "?c", "?d", "?e"}
	// Equal values in several spellings, inline and in the dictionary.
	literalNames = []string{`1`, `2`, `"a"`, `01`, `1.0`, `"a"@en`, `true`, `0`, `2.5e0`, `"b"`, `"x"^^xsd:integer`, `"2020-01-01"^^xsd:date`}
)

func newGenerator(seed uint64) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	g.nodes = 2 + g.IntN(len(nodeNames)-1)
	g.predicates = 1 + g.IntN(len(predicateNames))
	g.literals = 1 + g.IntN(len(literalNames))
	g.variables = 2 + g.IntN(len(variableNames)-1)
	g.data = g.store()
	return g
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

// maybe returns text once in n times.
func (g *generator) maybe(n int, text string) string {
	if g.oneIn(n) {
		return text
	}
	return ""
}

// some joins between least and most results of item.
func (g *generator) some(least, most int, separator string, item func() string) string {
	items := make([]string, least+g.IntN(most-least+1))
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, separator)
}

func (g *generator) node() string      { return g.pick(nodeNames[:g.nodes]...) }
func (g *generator) predicate() string { return g.pick(predicateNames[:g.predicates]...) }
func (g *generator) literal() string   { return g.pick(literalNames[:g.literals]...) }
func (g *generator) variable() string  { return g.pick(variableNames[:g.variables]...) }

func (g *generator) graphName() string {
	if g.oneIn(8) {
		return g.pick(":empty", ":absent")
	}
	return g.pick(graphNames...)
}

func (g *generator) constant() string {
	if g.rdf12 && g.oneIn(4) {
		return g.newConstant()
	}
	switch g.IntN(10) {
	case 0:
		return g.pick(":absent", `"absent"`, "7")
	case 1, 2, 3:
		return g.literal()
	}
	return g.node()
}

func (g *generator) freshName(prefix string) string {
	g.fresh++
	return fmt.Sprint(prefix, g.fresh)
}

func term(text string) rdf.Term {
	t, err := rdfio.ParseTerm(text, parseOptions.Prefixes)
	if err != nil {
		panic(err)
	}
	return t
}

func (g *generator) store() naive.Store {
	s := naive.Store{UnionDefaultGraph: g.oneIn(4)}
	if g.oneIn(2) {
		s.Graphs = []rdf.Term{term(g.pick(":empty", ":g"))}
	}
	blanks, named := g.IntN(3), g.IntN(3)
	node := func() string {
		if g.IntN(g.nodes+blanks) < blanks {
			return fmt.Sprint("_:n", g.IntN(blanks))
		}
		return g.node()
	}
	for range g.IntN(20) + g.IntN(60) {
		q := rdf.Quad{Subject: term(node()), Predicate: term(g.predicate()), Object: term(node())}
		if g.oneIn(3) {
			q.Object = term(g.literal())
		}
		if g.IntN(3) < named {
			q.Graph = term(g.pick(graphNames...))
		}
		add(&s, q)
	}
	return s
}

// skewedStore has a few hundred triples, of which a few nodes are in many.
func (g *generator) skewedStore() naive.Store {
	node := func() int { return g.IntN(1 + g.IntN(1+g.IntN(150))) }
	s := naive.Store{MaxSteps: 5_000_000}
	for range 300 {
		q := rdf.Quad{Subject: term(fmt.Sprint(":n", node())), Predicate: term(g.pick(":p", ":q")), Object: term(fmt.Sprint(":n", g.IntN(100)))}
		if g.oneIn(4) {
			q.Subject = term(":n0")
		}
		if g.oneIn(8) {
			q.Object = rdf.Integer(int64(node()))
		}
		add(&s, q)
	}
	return s
}

func add(s *naive.Store, q rdf.Quad) {
	if !slices.Contains(s.Quads, q) {
		s.Quads = append(s.Quads, q)
	}
}
