package rdf

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"
)

var p, q = IRI("a:p"), IRI("a:q")

func node(i int) Term { return Blank(strconv.Itoa(i)) }

// disguise renames the blank nodes of d and shuffles it.
func disguise(d Dataset, random *rand.Rand) Dataset {
	scope := NewScope()
	e := rename(d, func(t Term) Term { return scope.Blank("x" + t.Value()) })
	random.Shuffle(len(e), func(i, j int) { e[i], e[j] = e[j], e[i] })
	return e
}

func rename(d Dataset, to func(Term) Term) Dataset {
	e := slices.Clone(d)
	for i := range e {
		for _, t := range []*Term{&e[i].Subject, &e[i].Predicate, &e[i].Object, &e[i].Graph} {
			if t.Kind() == KindBlank {
				*t = to(*t)
			}
		}
	}
	return e
}

func asSet(d Dataset) map[Quad]bool {
	set := map[Quad]bool{}
	for _, quad := range d {
		set[quad] = true
	}
	return set
}

// naiveEquivalent tries every permutation of the nodes below n.
func naiveEquivalent(d, e Dataset, n int) bool {
	want := asSet(e)
	var try func(image []int) bool
	try = func(image []int) bool {
		if len(image) == n {
			return maps.Equal(want, asSet(rename(d, func(t Term) Term {
				i, _ := strconv.Atoi(t.Value())
				return node(image[i])
			})))
		}
		for i := range n {
			if !slices.Contains(image, i) && try(append(image, i)) {
				return true
			}
		}
		return false
	}
	return try(nil)
}

func checkEquivalent(t *testing.T, d, e Dataset, want bool) {
	t.Helper()
	if got, err := d.Equivalent(t.Context(), e); got != want || err != nil {
		t.Fatalf("got %v, %v; want %v for\n%.2000v\n%.2000v", got, err, want, d[:min(len(d), 20)], e[:min(len(e), 20)])
	}
}

func TestEquivalentAgreesWithNaive(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	arbitrary := func(n int) (d Dataset) {
		pick := func(other Term, odds int) Term {
			if random.IntN(odds) > 0 {
				return other
			}
			return node(random.IntN(n))
		}
		for range n {
			d = append(d, Quad{pick(q, 1), pick(p, 12), pick(q, 1+random.IntN(2)), pick(Term{}, 8)})
		}
		return d
	}
	// Every node has the same degrees, so refinement alone decides nothing.
	regular := func(n int) (d Dataset) {
		for _, predicate := range []Term{p, q}[:1+n%2] {
			for i, j := range random.Perm(n) {
				d = append(d, Quad{Subject: node(i), Predicate: predicate, Object: node(j)})
			}
		}
		return d
	}
	outcomes := map[bool]int{}
	for round := range 3000 {
		n, generate := 1+random.IntN(5), []func(int) Dataset{arbitrary, regular}[round%2]
		d, e := generate(n), generate(n)
		want := naiveEquivalent(d, e, n)
		outcomes[want]++
		checkEquivalent(t, d, e, want)
		checkEquivalent(t, d, disguise(append(d, d[0]), random), true)
	}
	if outcomes[true] < 300 || outcomes[false] < 300 {
		t.Errorf("lopsided cases: %v", outcomes)
	}
}

// rings returns cycles of the given sizes, with every node tied to hub unless
// that is zero.
func rings(hub Term, sizes ...int) (d Dataset) {
	first := 0
	for _, size := range sizes {
		for i := range size {
			d = append(d, Quad{Subject: node(first + i), Predicate: p, Object: node(first + (i+1)%size)})
			if !hub.IsZero() {
				d = append(d, Quad{Subject: hub, Predicate: q, Object: node(first + i)})
			}
		}
		first += size
	}
	return d
}

// These take minutes or longer if the cost is quadratic or the search is blind.
func TestEquivalentOnLargeSymmetricGraphs(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var list, tree Dataset
	for i := range 30_000 {
		list = append(list, Quad{Subject: node(i), Predicate: p, Object: node(i + 1)}, Quad{Subject: node(i), Predicate: q, Object: q})
	}
	for i := range 1<<11 - 2 {
		tree = append(tree, Quad{Subject: node(i / 2), Predicate: p, Object: node(i + 1)})
	}
	sixes := slices.Repeat([]int{6}, 1000)
	for _, hub := range []Term{{}, Blank("hub")} {
		checkEquivalent(t, rings(hub, sixes...), disguise(rings(hub, sixes...), random), true)
		checkEquivalent(t, rings(hub, sixes...), rings(hub, append(sixes[1:], 3, 3)...), false)
	}
	for _, d := range []Dataset{list, tree, rings(Term{}, 10_000)} {
		checkEquivalent(t, d, disguise(d, random), true)
		checkEquivalent(t, d, d[1:], false)
	}
}

// torus joins the nodes of an n by n grid that differ by one of the steps.
func torus(n int, steps ...[2]int) (d Dataset) {
	for i := range n * n {
		for _, step := range steps {
			j := (i/n+step[0])%n*n + (i+step[1])%n
			d = append(d, Quad{Subject: node(i), Predicate: p, Object: node(j)}, Quad{Subject: node(j), Predicate: p, Object: node(i)})
		}
	}
	return d
}

// The rook's graph and Shrikhande's are strongly regular with equal parameters.
func TestEquivalentBacktracks(t *testing.T) {
	rook := torus(4, [2]int{0, 1}, [2]int{0, 2}, [2]int{1, 0}, [2]int{2, 0})
	shrikhande := torus(4, [2]int{0, 1}, [2]int{1, 0}, [2]int{1, 1})
	checkEquivalent(t, rook, shrikhande, false)
	checkEquivalent(t, shrikhande, disguise(shrikhande, rand.New(rand.NewPCG(5, 6))), true)
}

func TestEquivalentStopsAtDeadline(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	// A grid and a helix look alike from every node, which must each be tried.
	const n = 60
	var grid, helix Graph
	for i := range n * n {
		down := Triple{node(i), q, node((i + n) % (n * n))}
		grid = append(grid, down, Triple{node(i), p, node(i/n*n + (i+1)%n)})
		helix = append(helix, down, Triple{node(i), p, node((i + 1) % (n * n))})
	}
	same, err := grid.Equivalent(ctx, helix)
	if same || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, %v", same, err)
	}
}

func TestEquivalentPatterns(t *testing.T) {
	x, y, a, b := Var("x"), Var("y"), Blank("a"), Blank("b")
	pattern := BGP{{x, p, a}, {a, q, y}}
	for _, c := range []struct {
		other BGP
		want  bool
	}{
		{BGP{{b, q, y}, {x, p, b}, {x, p, b}}, true},
		{BGP{{y, p, a}, {a, q, x}}, false},
		{BGP{{x, p, a}, {b, q, y}}, false},
		{BGP{{x, p, a}, {NewScope().Blank("a"), q, y}}, false},
		{BGP{{x, p, Var("a")}, {Var("a"), q, y}}, false},
		{nil, false},
	} {
		if got, err := pattern.Equivalent(t.Context(), c.other); got != c.want || err != nil {
			t.Errorf("%v: got %v, %v", c.other, got, err)
		}
	}
	checkEquivalent(t, nil, nil, true)
}
