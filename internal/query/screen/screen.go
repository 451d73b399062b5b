// Package screen spares a query the text of most literals, and the reading of
// keys that cannot matter.
//
// A [Test] is a condition on one variable. It gives a [Verdict] on a term from
// its summary (package summary), and on a whole range of IDs at once. Where it is
// unsure, the caller evaluates the condition as usual. A [Cutoff] does the like
// for ORDER BY with LIMIT, MIN and MAX: it tells the values that can no longer be
// among the first.
//
// The rules for errors and for unlike types are not repeated here. Where an
// outcome is the same for all terms of a kind, package expr is asked about one.
package screen

import (
	"slices"
	"sort"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

// Verdict is what a condition gives for a term.
type Verdict uint8

// The verdicts. Unsure may turn out to be any of the others.
const (
	Unsure Verdict = iota
	False
	True
	Error
)

func verdictOf(holds bool) Verdict {
	if holds {
		return True
	}
	return False
}

// Test is a condition on one variable. It is for one goroutine.
type Test struct {
	root  test
	known []stretch // that have been asked for, in order
	last  stretch
}

// stretch is a range of IDs that have one verdict.
type stretch struct {
	ids.Range
	verdict Verdict
}

// test is a part of a condition.
type test interface {
	// term judges one term.
	term(id ids.ID, s summary.Summary) Verdict
	// around judges the IDs around one that a store can hold.
	// Its results for different IDs are the same or do not overlap.
	around(id ids.ID) stretch
}

// New returns the test that all conditions hold, taking every variable in them
// for the same one. It returns nil if that would never be sure of anything.
func New(terms expr.Terms, env *expr.Env, conditions ...algebra.Expr) *Test {
	if slices.ContainsFunc(conditions, func(e algebra.Expr) bool { return !expr.Pure(e) }) {
		return nil
	}
	c := compiler{terms, env}
	if root := c.connective(False, conditions); root != nil {
		return &Test{root: root}
	}
	return nil
}

// Term judges a term by its summary.
func (t *Test) Term(id ids.ID, s summary.Summary) Verdict {
	if s.Kind == summary.Unknown {
		return Unsure
	}
	return t.root.term(id, s)
}

// Around returns a range that holds id, and the verdict on all of it. It is
// mostly unsure of the dictionary's literals, which Term can then judge.
func (t *Test) Around(id ids.ID) (ids.Range, Verdict) {
	if !t.last.Has(id) {
		t.last = t.find(id)
	}
	return t.last.Range, t.last.verdict
}

// Wants returns the sorts of literal for which the test may hold. For the others
// it is false or an error.
func (t *Test) Wants() summary.Contents { return wants(t.root) }

func wants(t test) summary.Contents {
	switch t := t.(type) {
	case *numericTest:
		return summary.Numbers
	case *numberComparison:
		if !t.reading.isNumber() && t.relation != relations[algebra.NotEqual] {
			return summary.Numbers
		}
	case *momentComparison:
		if t.relation != relations[algebra.NotEqual] {
			return summary.Moments
		}
	case *connective:
		return t.wants()
	}
	return summary.Anything
}

func (t *Test) find(id ids.ID) stretch {
	i := sort.Search(len(t.known), func(i int) bool { return t.known[i].Hi > id })
	if i < len(t.known) && t.known[i].Lo <= id {
		return t.known[i]
	}
	s := stretch{id.Tag().Range(), Unsure}
	if id == ids.None {
		s.Hi = 1
	} else if !id.IsLocal() {
		s = t.root.around(id)
		s.Lo = max(s.Lo, 1) // ids.None has the tag of an IRI
	}
	t.known = slices.Insert(t.known, i, s)
	return s
}
