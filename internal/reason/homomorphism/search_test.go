package homomorphism

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
)

var nodes = []rdf.Term{rdf.Blank("0"), rdf.Blank("1"), rdf.Blank("2"), rdf.Blank("3"), rdf.IRI("a:a"), rdf.IRI("a:b")}

const blanks = 4

func randomQuads(random *rand.Rand, n int) (quads []rdf.Quad) {
	for range n {
		q := rdf.Quad{
			Subject: nodes[random.IntN(len(nodes))], Object: nodes[random.IntN(len(nodes))],
			Predicate: rdf.IRI(fmt.Sprint("a:p", random.IntN(3)/2)),
		}
		if random.IntN(10) == 0 {
			q.Graph = rdf.IRI("a:g")
		}
		quads = append(quads, q)
	}
	return quads
}

// smallestImage tries every mapping of the blank nodes of from. It returns the
// size of the smallest image that lies in to, or -1.
func smallestImage(from, to []rdf.Quad) int {
	smallest := -1
mappings:
	for choice := range 6 * 6 * 6 * 6 {
		var mapping [blanks]rdf.Term
		for i := range mapping {
			mapping[i], choice = nodes[choice%len(nodes)], choice/len(nodes)
		}
		var image uint64
		size := 0
		for _, q := range from {
			for _, t := range []*rdf.Term{&q.Subject, &q.Object} {
				if t.Kind() == rdf.KindBlank {
					*t = mapping[t.Value()[0]-'0']
				}
			}
			at := slices.Index(to, q)
			if at < 0 {
				continue mappings
			}
			if image&(1<<at) == 0 {
				image, size = image|1<<at, size+1
			}
		}
		if smallest < 0 || size < smallest {
			smallest = size
		}
	}
	return smallest
}

func TestAgainstEveryMapping(t *testing.T) {
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 0))
		g, h := randomQuads(random, 1+random.IntN(12)), randomQuads(random, random.IntN(6))
		if got, err := Exists(t.Context(), h, g); err != nil || got != (smallestImage(h, g) >= 0) {
			t.Fatalf("seed %d: Exists(%v, %v) = %v, %v", seed, h, g, got, err)
		}
		lean, err := Lean(t.Context(), g)
		isSubset := !slices.ContainsFunc(lean, func(q rdf.Quad) bool { return !slices.Contains(g, q) })
		if err != nil || !isSubset || len(lean) != smallestImage(g, g) || smallestImage(g, lean) < 0 {
			t.Fatalf("seed %d: Lean(%v) = %v, %v", seed, g, lean, err)
		}
	}
}
