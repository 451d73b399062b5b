package warn

import (
	"iter"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// Data is the triples of all graphs. Each method costs a few look-ups for each
// term that it gives.
type Data interface {
	// Knows reports whether the store has met an IRI, in any position.
	Knows(iri rdf.Term) bool
	// Has reports whether a triple matches a pattern, whose zero terms match anything.
	Has(pattern rdf.Triple) bool
	// Names lists the predicates or, given one, its different objects.
	Names(predicate rdf.Term) iter.Seq[rdf.Term]
	// Sample gives a few objects of a predicate.
	Sample(predicate rdf.Term) iter.Seq[rdf.Term]
}

// Bounds on the search for near misses, which every query without rows pays for.
const (
	maxPatterns = 32
	maxNames    = 500
)

// NearMisses reports the constants of a query with no rows that match nothing,
// where a term much like them would. To find nothing is no mistake in itself, so
// without such a term it says nothing.
func (r *Report) NearMisses(f *Findings, q *algebra.Query, data Data) {
	if q.Form != algebra.Ask { // which may be asking just that
		m := missFinder{report: r, printer: f.printer, data: data}
		m.pattern(q.Pattern, nil)
	}
}

type missFinder struct {
	printer
	report   *Report
	data     Data
	patterns int
}

// equalities are the constants that filters require variables to equal.
type equalities map[rdf.Term]rdf.Term

// pattern checks the triple patterns that every solution of p must match.
func (m *missFinder) pattern(p algebra.Pattern, equal equalities) {
	switch p := p.(type) {
	case *algebra.BGP:
		for _, t := range p.Triples {
			if m.patterns++; m.patterns > maxPatterns {
				return
			}
			m.triple(t, equal)
		}
	case *algebra.Union, *algebra.Service: // a UNION is the way to try several spellings
	case *algebra.LeftJoin:
		m.pattern(p.Left, equal)
	case *algebra.Minus:
		m.pattern(p.Left, equal)
	case *algebra.Project:
		m.pattern(p.Input, nil)
	case *algebra.Filter:
		m.pattern(p.Input, equal.with(p.Cond))
	default:
		for _, input := range algebra.Inputs(p) {
			m.pattern(input, equal)
		}
	}
}

func (e equalities) with(cond algebra.Expr) equalities {
	for _, c := range algebra.Conjuncts(cond) {
		if operator(c) != algebra.Equal || len(e) == maxPatterns {
			continue
		}
		args := algebra.Args(c)
		for i, arg := range args {
			v, isVar := arg.(algebra.Var)
			if constant, ok := args[1-i].(*algebra.Const); ok && isVar {
				wider := equalities{rdf.Var(string(v)): constant.Term}
				maps.Copy(wider, e)
				e = wider
			}
		}
	}
	return e
}

func (m *missFinder) triple(t rdf.Triple, equal equalities) {
	subject, predicate, object := t[0], t[1], t[2]
	if predicate.Kind() != rdf.KindIRI {
		predicate = rdf.Term{}
	} else if !m.data.Knows(predicate) {
		m.name("predicate", predicate, rdf.Term{})
		return
	}
	if wanted, ok := equal[subject]; ok {
		m.respell(rdf.Triple{wanted}, 0, true)
	} else if subject.Kind() == rdf.KindIRI { // a string there has a warning of its own
		m.respell(rdf.Triple{subject}, 0, false)
	}
	wanted, byValue := equal[object]
	if byValue {
		object = wanted
	}
	if predicate.Value() == vocab.RDFType && object.Kind() == rdf.KindIRI && !m.data.Knows(object) {
		m.name("class", object, predicate)
	} else {
		m.respell(rdf.Triple{1: predicate, 2: object}, 2, byValue)
	}
}

// name looks for a predicate, or an object of one, that is like an unknown IRI.
func (m *missFinder) name(role string, unknown, of rdf.Term) {
	if _, foreign := extensionOf(unknown.Value()); foreign {
		return
	}
	spellings := m.iriSpellings(unknown.Value())
	best, bestLikeness, seen := rdf.Term{}, unlike, 0
	for known := range m.data.Names(of) {
		l := likenessOf(unknown.Value(), known.Value())
		if slices.Contains(spellings, known) {
			l = sameName
		}
		if l > bestLikeness && known.Kind() == rdf.KindIRI {
			best, bestLikeness = known, l
		}
		if seen++; seen == maxNames {
			break
		}
	}
	if bestLikeness > unlike {
		m.report.addf(codeNearMiss, "the store has no %s %s; did you mean %s?", role, m.term(unknown), m.term(best))
	}
}

// likeness ranks the reasons to take one IRI for a misspelling of another.
type likeness int

const (
	unlike likeness = iota
	otherNamespace
	oneEdit
	sameName // but for case, or the way that it is written
)

func likenessOf(unknown, known string) likeness {
	space, local := splitIRI(unknown)
	knownSpace, knownLocal := splitIRI(known)
	switch {
	case local == "" || len(local) > maxName || len(knownLocal) > maxName:
	case strings.EqualFold(unknown, known):
		return sameName
	case local == knownLocal:
		return otherNamespace
	// Numbered names, such as wdt:P31 and wdt:P32, are alike by design.
	case space == knownSpace && len(local) > 3 && !strings.ContainsFunc(local+knownLocal, unicode.IsDigit) &&
		edits([]rune(local), []rune(knownLocal)) == 1:
		return oneEdit
	}
	return unlike
}

func splitIRI(iri string) (namespace, local string) {
	i := strings.LastIndexAny(iri, "/#:") + 1
	return iri[:i], iri[i:]
}

// respell tries other spellings at one position of a pattern, if it has no match.
// With byValue the term was given to "=", which sees through some of them.
func (m *missFinder) respell(pattern rdf.Triple, position int, byValue bool) {
	written := pattern[position]
	if written.Kind() != rdf.KindIRI && written.Kind() != rdf.KindLiteral || m.data.Has(pattern) {
		return
	}
	for _, other := range m.spellings(written, pattern[1]) {
		if pattern[position] = other; other == written || byValue && sameSpace(written, other) || !m.data.Has(pattern) {
			continue
		}
		role := [...]string{0: "the subject", 2: "the object"}[position]
		if !pattern[1].IsZero() {
			role = m.term(pattern[1])
		}
		m.report.addf(codeNearMiss, "no triple has %s %s; did you mean %s?", role, m.term(written), m.term(other))
		return
	}
}

func sameSpace(a, b rdf.Term) bool {
	x, _ := valueOf(a)
	y, _ := valueOf(b)
	return x.Space != xsd.NoSpace && x.Space == y.Space
}

// spellings returns the terms that t is easily taken for, as an object of a
// predicate, which may be zero.
func (m *missFinder) spellings(t, predicate rdf.Term) []rdf.Term {
	text := t.Value()
	if t.Kind() == rdf.KindIRI {
		return append(m.iriSpellings(text), rdf.String(text))
	}
	all, texts := []rdf.Term{rdf.String(text)}, []string{text}
	if t.Language() != "" {
		return all // a name that is missing in one language is no slip
	}
	all = append(all, rdf.LangString(text, "en"))
	if strings.Contains(text, ":") {
		all = append(append(all, rdf.IRI(text)), m.iriSpellings(text)...)
	}
	if isNumber(t) {
		texts = append(texts, text+".0", text+".00")
		if strings.Contains(text, ".") {
			texts = []string{text, text + "0", strings.TrimSuffix(strings.TrimRight(text, "0"), ".")}
		}
	}
	if predicate.IsZero() {
		return all
	}
	for like := range m.data.Sample(predicate) {
		for _, text := range texts {
			other := rdf.Literal(text, like.Datatype())
			if like.Language() != "" {
				other = rdf.LangString(text, like.Language())
			}
			if like.Kind() == rdf.KindLiteral && !slices.Contains(all, other) {
				all = append(all, other)
			}
		}
	}
	return all
}

// iriSpellings swaps http and https, and expands a prefixed name that was put in
// angle brackets or quotes.
func (m *missFinder) iriSpellings(iri string) []rdf.Term {
	switch scheme, rest, _ := strings.Cut(iri, ":"); {
	case scheme == "http":
		return []rdf.Term{rdf.IRI("https:" + rest)}
	case scheme == "https":
		return []rdf.Term{rdf.IRI("http:" + rest)}
	case m.prefixes[scheme] != "":
		return []rdf.Term{rdf.IRI(m.prefixes[scheme] + rest)}
	case vocab.WellKnown[scheme] != "":
		return []rdf.Term{rdf.IRI(vocab.WellKnown[scheme] + rest)}
	}
	return nil
}
