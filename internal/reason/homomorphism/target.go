// Package homomorphism searches for mappings of blank nodes that send one set of
// quads into another, which is what simple entailment and leanness come down to.
// The searches are exponential at worst, and end with their context's cause.
package homomorphism

import (
	"cmp"
	"slices"
	"sort"

	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// node is a term's number, from 1.
type node int32

const unbound node = 0

// quad is a subject, predicate, object and graph.
type quad [4]node

const graphColumn = 3

// numbering gives terms their nodes.
type numbering map[rdf.Term]node

func (n numbering) quad(q rdf.Quad) (numbered quad) {
	for i, t := range [4]rdf.Term{q.Subject, q.Predicate, q.Object, q.Graph} {
		if n[t] == unbound {
			n[t] = node(len(n) + 1)
		}
		numbered[i] = n[t]
	}
	return numbered
}

// quads numbers all, in order. After them come quads that link each triple term to
// its parts, so that a triple term with blank nodes in it can be mapped like one.
func (n numbering) quads(all []rdf.Quad) []quad {
	numbered := make([]quad, len(all))
	described := map[rdf.Term]bool{}
	for i, q := range all {
		numbered[i] = n.quad(q)
		for t := q.Object; t.Kind() == rdf.KindTriple && !described[t]; {
			described[t] = true
			parts, _ := t.Triple()
			for j, part := range parts {
				numbered = append(numbered, n.quad(rdf.Quad{Subject: t, Predicate: nested.PartPredicates[j], Object: part}))
			}
			t = parts[2]
		}
	}
	return numbered
}

// target is the quads that a search may map to, sorted by each rotation of
// subject, predicate and object so that any pattern's matches lie together.
type target struct {
	quads  []quad
	orders [3][]int32
	gone   []bool
}

func newTarget(quads []quad) *target {
	t := &target{quads: quads, gone: make([]bool, len(quads))}
	for first := range t.orders {
		order := make([]int32, len(quads))
		for i := range order {
			order[i] = int32(i)
		}
		slices.SortFunc(order, func(a, b int32) int {
			return cmp.Or(compare(&quads[a], &quads[b], first, 3), cmp.Compare(quads[a][graphColumn], quads[b][graphColumn]), cmp.Compare(a, b))
		})
		t.orders[first] = order
	}
	for i := 1; i < len(quads); i++ {
		if previous, next := t.orders[0][i-1], t.orders[0][i]; quads[previous] == quads[next] {
			t.gone[next] = true
		}
	}
	return t
}

func compare(a, b *quad, first, width int) int {
	for i := range width {
		if column := (first + i) % 3; a[column] != b[column] {
			return cmp.Compare(a[column], b[column])
		}
	}
	return 0
}

// candidates returns the quads that agree with the bound subject, predicate and
// object of pattern. Some may be gone.
func (t *target) candidates(pattern quad) []int32 {
	first, width := 0, 0
	for start := range t.orders {
		n := 0
		for n < 3 && pattern[(start+n)%3] != unbound {
			n++
		}
		if n > width {
			first, width = start, n
		}
	}
	order := t.orders[first]
	lo := sort.Search(len(order), func(i int) bool { return compare(&t.quads[order[i]], &pattern, first, width) >= 0 })
	order = order[lo:]
	return order[:sort.Search(len(order), func(i int) bool { return compare(&t.quads[order[i]], &pattern, first, width) > 0 })]
}
