package reason

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

var namespaces = map[string]string{"": "http://example.org/", "rdf": vocab.RDF, "rdfs": vocab.RDFS, "owl": vocab.OWL, "xsd": vocab.XSD}

// word reads ?variable, _:label, prefix:name, an integer, "text", text@tag or text^^prefix:name.
func word(text string) rdf.Term {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return rdf.Integer(n)
	}
	if lexical, datatype, found := strings.Cut(text, "^^"); found {
		return rdf.Literal(lexical, word(datatype).Value())
	}
	if lexical, tag, found := strings.Cut(text, "@"); found {
		return rdf.LangString(lexical, tag)
	}
	switch prefix, local, _ := strings.Cut(text, ":"); text[0] {
	case '?':
		return rdf.Var(text[1:])
	case '_':
		return rdf.Blank(local)
	case '"':
		return rdf.String(strings.Trim(text, `"`))
	default:
		return rdf.IRI(namespaces[prefix] + local)
	}
}

// graphOf reads triples separated by commas.
func graphOf(text string) (g rdf.Graph) {
	for part := range strings.SplitSeq(text, ",") {
		if w := strings.Fields(part); len(w) > 0 {
			g = append(g, rdf.Triple{word(w[0]), word(w[1]), word(w[2])})
		}
	}
	return g
}

// naive is a closure made by applying every rule to everything until nothing is
// new. Terms are numbered from 1, and variables from -1 down.
type naive struct {
	name      string
	regime    regime.Regime
	datatypes regime.Datatypes

	terms        []rdf.Term
	numbers      map[rdf.Term]int
	facts        map[[3]int]bool
	byPredicate  map[int][][3]int // all of them under 0
	bySubject    map[[2]int][][3]int
	inconsistent bool
}

type naiveRule struct {
	name       string
	body, head [][3]int
}

func naiveClosure(name string, datatypes regime.Datatypes, g rdf.Graph) *naive {
	n := &naive{
		name: name, regime: regime.New(name, datatypes), datatypes: datatypes,
		terms: []rdf.Term{{}}, numbers: map[rdf.Term]int{}, facts: map[[3]int]bool{},
		byPredicate: map[int][][3]int{}, bySubject: map[[2]int][][3]int{},
	}
	for _, t := range slices.Concat(n.regime.Axioms(), g) {
		n.addTriple(t)
	}
	for _, r := range n.regime.Rules() {
		for _, t := range r.Head {
			n.useVocabulary(t)
		}
	}
	var rules []naiveRule
	for line := range strings.Lines(strings.TrimSpace(specRules[name])) {
		name, text, _ := strings.Cut(line, " ")
		rules = append(rules, n.rule(name, text))
	}
	described := map[int]bool{}
	for size := 0; size != len(n.facts); {
		size = len(n.facts)
		n.termRules(described)
		for _, r := range append(n.listRules(), rules...) {
			n.apply(r, r.body, make([]int, 32))
		}
	}
	n.checkValues()
	return n
}

func (n *naive) useVocabulary(t rdf.Triple) {
	for _, term := range t {
		if term.Kind() == rdf.KindIRI && !regime.IsHelper(t[1]) {
			n.describe(term)
		}
	}
}

func (n *naive) number(t rdf.Term) int {
	if n.numbers[t] == 0 {
		n.numbers[t], n.terms = len(n.terms), append(n.terms, t)
	}
	return n.numbers[t]
}

// rule reads a rule. The word #7 is the term with the number 7.
func (n *naive) rule(name, text string) naiveRule {
	var variables []string
	atoms := func(text string) (all [][3]int) {
		for three := range slices.Chunk(strings.Fields(strings.ReplaceAll(text, ",", " ")), 3) {
			var a [3]int
			for i, w := range three {
				switch w[0] {
				case '#':
					a[i], _ = strconv.Atoi(w[1:])
				case '?':
					if !slices.Contains(variables, w) {
						variables = append(variables, w)
					}
					a[i] = -1 - slices.Index(variables, w)
				default:
					a[i] = n.number(word(w))
				}
			}
			all = append(all, a)
		}
		return all
	}
	body, head, _ := strings.Cut(text, "=>")
	return naiveRule{name, atoms(body), atoms(head)}
}

func (n *naive) addTriple(t rdf.Triple) {
	if t[1] == regime.Clash {
		n.inconsistent = true
	} else if !regime.IsHelper(t[1]) {
		n.add([3]int{n.number(t[0]), n.number(t[1]), n.number(t[2])})
	}
}

func (n *naive) add(f [3]int) {
	if n.facts[f] {
		return
	}
	n.facts[f] = true
	n.byPredicate[0], n.byPredicate[f[1]] = append(n.byPredicate[0], f), append(n.byPredicate[f[1]], f)
	for _, key := range [][2]int{{f[0], f[1]}, {f[0], 0}} {
		n.bySubject[key] = append(n.bySubject[key], f)
	}
}

func (n *naive) apply(r naiveRule, body [][3]int, values []int) {
	fill := func(a [3]int) [3]int {
		for i := range a {
			if a[i] < 0 {
				a[i] = values[-a[i]]
			}
		}
		return a
	}
	if len(body) == 0 {
		if len(r.head) == 0 {
			n.inconsistent = true
		}
		for _, a := range r.head {
			// A literal is not said to be the same as itself for being a property's only value.
			trivial := a[0] != a[2] && fill(a)[0] == fill(a)[2] && n.terms[max(a[1], 0)].Value() == vocab.OWL+"sameAs" && !strings.HasPrefix(r.name, "eq-")
			if !trivial {
				n.add(fill(a))
			}
		}
		return
	}
	pattern := fill(body[0])
	candidates := n.byPredicate[pattern[1]]
	if pattern[0] != 0 {
		candidates = n.bySubject[[2]int(pattern[:2])]
	}
	for _, f := range candidates {
		for i := range f {
			if pattern[i] == 0 {
				values[-body[0][i]] = f[i]
			}
		}
		if fill(body[0]) == f {
			n.apply(r, body[1:], values)
		}
	}
	for i := range pattern {
		if pattern[i] == 0 {
			values[-body[0][i]] = 0
		}
	}
}

func (n *naive) describe(t rdf.Term) {
	n.regime.About(t, func(p, o rdf.Term) { n.addTriple(rdf.Triple{t, p, o}) })
}

// termRules applies the rules about every term, eq-ref among them, and respells literals.
func (n *naive) termRules(described map[int]bool) {
	for _, f := range n.byPredicate[0] {
		for i, number := range f {
			t := n.terms[number]
			if !described[number] {
				described[number] = true
				n.describe(t)
			}
			if twin := f; i != 1 && t.Kind() == rdf.KindLiteral {
				twin[i] = n.number(n.regime.Canonical(t))
				n.add(twin)
			}
		}
	}
}

func (n *naive) pairs(predicate string) [][3]int { return n.byPredicate[n.number(word(predicate))] }

// lists returns each way to read the list at cell, with members written as #7.
func (n *naive) lists(cell int) (all [][]string) {
	if cell == n.number(word("rdf:nil")) {
		return [][]string{nil}
	}
	for _, first := range n.bySubject[[2]int{cell, n.number(word("rdf:first"))}] {
		for _, rest := range n.bySubject[[2]int{cell, n.number(word("rdf:rest"))}] {
			for _, tail := range n.lists(rest[2]) {
				all = append(all, append([]string{"#" + strconv.Itoa(first[2])}, tail...))
			}
		}
	}
	return all
}

// listRules writes out the rules that have a list in them, for the lists there are.
func (n *naive) listRules() (rules []naiveRule) {
	if n.name != regime.OWLRL {
		return nil
	}
	each := func(predicate string, write func(add func(name, text string), m []string)) {
		for _, f := range n.pairs(predicate) {
			for _, members := range n.lists(f[2]) {
				if len(members) > 0 {
					write(func(name, text string) {
						rules = append(rules, n.rule(name, strings.ReplaceAll(text, "$", "#"+strconv.Itoa(f[0]))))
					}, members)
				}
			}
		}
	}
	forMembers := func(predicate, name, text string) {
		each(predicate, func(add func(name, text string), m []string) {
			for _, member := range m {
				add(name, strings.ReplaceAll(text, "*", member))
			}
		})
	}
	forPairs := func(predicate, name, text string) {
		each(predicate, func(add func(name, text string), m []string) {
			for i := range m {
				for _, later := range m[i+1:] {
					add(name, strings.NewReplacer("*1", m[i], "*2", later).Replace(text))
				}
			}
		})
	}
	whole := func(predicate, name, step, end string) {
		each(predicate, func(add func(name, text string), m []string) {
			text := ""
			for i, member := range m {
				text += strings.NewReplacer("*", member, "<", strconv.Itoa(i), ">", strconv.Itoa(i+1)).Replace(step) + ", "
			}
			add(name, text+strings.ReplaceAll(end, "%", strconv.Itoa(len(m))))
		})
	}
	forMembers("owl:intersectionOf", "cls-int2", "?y rdf:type $ => ?y rdf:type *")
	forMembers("owl:intersectionOf", "scm-int", "=> $ rdfs:subClassOf *")
	forMembers("owl:unionOf", "cls-uni", "?y rdf:type * => ?y rdf:type $")
	forMembers("owl:unionOf", "scm-uni", "=> * rdfs:subClassOf $")
	forMembers("owl:oneOf", "cls-oo", "=> * rdf:type $")
	forPairs("owl:members", "eq-diff2", "$ rdf:type owl:AllDifferent, *1 owl:sameAs *2 =>")
	forPairs("owl:distinctMembers", "eq-diff3", "$ rdf:type owl:AllDifferent, *1 owl:sameAs *2 =>")
	forPairs("owl:members", "cax-adc", "$ rdf:type owl:AllDisjointClasses, ?z rdf:type *1, ?z rdf:type *2 =>")
	forPairs("owl:members", "prp-adp", "$ rdf:type owl:AllDisjointProperties, ?u *1 ?v, ?u *2 ?v =>")
	whole("owl:intersectionOf", "cls-int1", "?y rdf:type *", "=> ?y rdf:type $")
	whole("owl:propertyChainAxiom", "prp-spo2", "?u< * ?u>", "=> ?u0 $ ?u%")
	whole("owl:hasKey", "prp-key", "?x * ?z<, ?y * ?z<", "?x rdf:type $, ?y rdf:type $ => ?x owl:sameAs ?y")
	return rules
}

func (n *naive) datatype(t rdf.Term) *xsd.Datatype {
	if t.Kind() != rdf.KindIRI || !slices.Contains(n.datatypes, t.Value()) {
		return nil
	}
	return xsd.Lookup(t.Value())
}

func (n *naive) value(number int) *xsd.Value {
	t := n.terms[number]
	if v, err := xsd.Parse(t); err == nil && slices.Contains(n.datatypes, t.Datatype()) {
		return &v
	}
	return nil
}

// checkValues looks for the inconsistencies that datatypes cause.
func (n *naive) checkValues() {
	clash := func(found bool) { n.inconsistent = n.inconsistent || found }
	disjoint := func(a, b int) bool {
		d, e := n.datatype(n.terms[a]), n.datatype(n.terms[b])
		return d != nil && e != nil && d.Disjoint(e)
	}
	for _, f := range n.pairs("rdf:type") {
		if d := n.datatype(n.terms[f[2]]); d != nil {
			v := n.value(f[0])
			clash(v != nil && !d.Contains(v))
			for _, other := range n.bySubject[[2]int(f[:2])] {
				clash(disjoint(f[2], other[2]))
			}
		}
	}
	for _, f := range n.pairs("rdfs:subClassOf") {
		clash(n.name != regime.RDF && disjoint(f[0], f[2]))
	}
	for _, f := range n.pairs("owl:sameAs") {
		a, b := n.value(f[0]), n.value(f[2])
		clash(n.name == regime.OWLRL && a != nil && b != nil && a.Canonical() != b.Canonical())
	}
}

func (n *naive) triples() map[rdf.Triple]bool {
	all := make(map[rdf.Triple]bool, len(n.facts))
	for f := range n.facts {
		all[rdf.Triple{n.terms[f[0]], n.terms[f[1]], n.terms[f[2]]}] = true
	}
	return all
}
