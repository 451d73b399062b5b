package expr

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// EqualByID reports whether "=" between this term and another for which it holds is
// just equality of their IDs. It is [EqualTerms] for a term known by its summary.
func EqualByID(id ids.ID, s summary.Summary) bool {
	return !id.ComparesByValue() || s.Kind.IsPlainString() || s.Space == xsd.LangString
}

// EqualTerms returns every term for which "= t" is true, so that the test can be
// made on IDs. An IRI, a blank node and a tagged string equal only themselves. A
// string also equals the same text in each type derived from xsd:string that
// allows it. For any other literal it returns nil: a number or a date has
// endless spellings. A triple term goes by its object.
func EqualTerms(t rdf.Term) []rdf.Term {
	if parts, ok := t.Triple(); ok {
		return equalTripleTerms(parts)
	}
	if t.Kind() != rdf.KindLiteral || t.Language() != "" {
		return []rdf.Term{t}
	}
	if d := xsd.StringType(t.Datatype()); d == nil || !d.Allows(t.Value()) {
		return nil
	}
	var terms []rdf.Term
	for _, d := range xsd.StringTypes {
		if d.Allows(t.Value()) {
			terms = append(terms, rdf.Literal(t.Value(), d.IRI))
		}
	}
	return terms
}

// selectEqual keeps the rows whose term is one of cond.equals. For a filter,
// false and an error are all one, so no text is needed.
func (ev *Evaluator) selectEqual(cond *condition, rows []int32) []int32 {
	if len(rows) == 0 {
		return rows
	}
	list := ev.equalIDs[cond.node]
	if list == nil {
		for _, t := range cond.equals {
			list = append(list, ev.terms.ID(t))
		}
		if ev.equalIDs == nil {
			ev.equalIDs = map[*node][]ids.ID{}
		}
		ev.equalIDs[cond.node] = list
	}
	column := ev.cols[cond.left.slot]
	return slices.DeleteFunc(rows, func(row int32) bool { return !slices.Contains(list, column[row]) })
}
