package homomorphism

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

func quadsWithTripleTerms(random *rand.Rand, n int) (quads []rdf.Quad) {
	node := func() rdf.Term { return nodes[1+random.IntN(4)] } // three are blank
	for range n {
		q := rdf.Quad{Subject: node(), Predicate: rdf.IRI("a:p"), Object: node()}
		for range (random.IntN(6) + 1) / 3 {
			q.Object = rdf.TripleTerm(node(), q.Predicate, q.Object)
		}
		quads = append(quads, q)
	}
	return quads
}

// smallestImageInside is smallestImage where a blank node may lie in a triple term,
// and may be mapped to one.
func smallestImageInside(from, to []rdf.Quad) int {
	terms := slices.Clone(nodes[1:5])
	for _, q := range to {
		for t := q.Object; t.Kind() == rdf.KindTriple; {
			parts, _ := t.Triple()
			terms, t = append(terms, t), parts[2]
		}
	}
	smallest, n := -1, len(terms)
	for choice := range n * n * n {
		mapping := [...]rdf.Term{1: terms[choice%n], 2: terms[choice/n%n], 3: terms[choice/n/n]}
		apply := func(t rdf.Term) rdf.Term {
			if t.Kind() == rdf.KindBlank {
				return mapping[t.Value()[0]-'0']
			}
			return t
		}
		var image []int
		for _, q := range from {
			q.Subject, q.Object = apply(q.Subject), nested.Map(q.Object, apply)
			if image = append(image, slices.Index(to, q)); slices.Contains(image, -1) {
				break
			}
		}
		if image = sorted(image); image[0] >= 0 && (smallest < 0 || len(image) < smallest) {
			smallest = len(image)
		}
	}
	return smallest
}

func TestTripleTermsAgainstEveryMapping(t *testing.T) {
	for seed := range uint64(1000) {
		random := rand.New(rand.NewPCG(seed, 1))
		g, h := quadsWithTripleTerms(random, 1+random.IntN(6)), quadsWithTripleTerms(random, 1+random.IntN(2))
		if got, err := Exists(t.Context(), h, g); err != nil || got != (smallestImageInside(h, g) >= 0) {
			t.Fatalf("seed %d: Exists(%v, %v) = %v, %v", seed, h, g, got, err)
		}
		lean, err := Lean(t.Context(), g)
		if err != nil || len(lean) != smallestImageInside(g, g) || smallestImageInside(g, lean) < 0 {
			t.Fatalf("seed %d: Lean(%v) = %v, %v", seed, g, lean, err)
		}
	}
}
