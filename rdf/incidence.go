package rdf

// incidence holds two datasets side by side as one coloured graph. It has a
// vertex for each quad and each blank node, and an edge where a node occurs in
// a quad. A quad's first colour stands for the terms in it that are not blank,
// so the datasets are equivalent exactly when the two sides are isomorphic.
// A triple term that holds a blank node has a vertex too, each time it occurs.
type incidence struct {
	colour []int32 // dense, from 0
	edges  [][]edge
	left   int32 // the vertices below it are one side, the rest the other
}

type edge struct {
	to    int32
	place uint8 // subject, predicate, object or graph
}

func (g *incidence) add(colour int32) int32 {
	g.colour = append(g.colour, colour)
	g.edges = append(g.edges, nil)
	return int32(len(g.colour) - 1)
}

// numbering gives out dense numbers in order of first appearance.
type numbering[K comparable] map[K]int32

func (n numbering[K]) of(key K) int32 {
	number, ok := n[key]
	if !ok {
		number = int32(len(n))
		n[key] = number
	}
	return number
}

// shape is a quad's terms by number, with -1 for one that has a vertex. That of
// a triple term has -1 minus its depth in the place of the graph.
type shape [4]int32

// blankShape colours the blank nodes themselves; no quad has it.
var blankShape = shape{-2}

func (s *search) encode(left, right Dataset) *incidence {
	g := new(incidence)
	terms, shapes := numbering[Term]{}, numbering[shape]{}
	s.encodeSide(g, left, terms, shapes)
	g.left = int32(len(g.colour))
	s.encodeSide(g, right, terms, shapes)
	return g
}

func (s *search) encodeSide(g *incidence, d Dataset, terms numbering[Term], shapes numbering[shape]) {
	e := encoder{g: g, terms: terms, shapes: shapes, vertices: map[int32]int32{}}
	seen := make(map[[4]int32]bool, len(d))
	for _, q := range d {
		if s.stopped() {
			return
		}
		parts := [...]Term{q.Subject, q.Predicate, q.Object, q.Graph}
		var numbers [4]int32
		for place, t := range parts {
			numbers[place] = terms.of(t)
		}
		if !seen[numbers] {
			seen[numbers] = true
			e.statement(parts[:], numbers)
		}
	}
}

// encoder adds the vertices of one side to an incidence graph.
type encoder struct {
	g        *incidence
	terms    numbering[Term]
	shapes   numbering[shape]
	vertices map[int32]int32 // of blank nodes, by term number
}

// statement adds the vertex of a quad or a triple term. Its shape starts as the
// numbers of its parts.
func (e *encoder) statement(parts []Term, form shape) int32 {
	var linked [4]int32
	for place, t := range parts {
		if linked[place] = e.vertex(t, form[place], form[3]); linked[place] >= 0 {
			form[place] = -1
		}
	}
	v := e.g.add(e.shapes.of(form))
	for place, w := range linked[:len(parts)] {
		if w >= 0 {
			e.g.edges[v] = append(e.g.edges[v], edge{w, uint8(place)})
			e.g.edges[w] = append(e.g.edges[w], edge{v, uint8(place)})
		}
	}
	return v
}

// vertex returns the vertex of the term with the given number, or -1 if no
// renaming can change the term. outer is the last place of the shape around it.
func (e *encoder) vertex(t Term, number, outer int32) int32 {
	if parts, ok := t.Triple(); ok && holdsBlank(t) {
		// Edges have no direction, so the depth in the shape tells inner from outer.
		depth := min(outer, -1) - 1
		return e.statement(parts[:], shape{e.terms.of(parts[0]), e.terms.of(parts[1]), e.terms.of(parts[2]), depth})
	}
	if t.Kind() != KindBlank {
		return -1
	}
	node, ok := e.vertices[number]
	if !ok {
		node = e.g.add(e.shapes.of(blankShape))
		e.vertices[number] = node
	}
	return node
}

func holdsBlank(t Term) bool {
	if parts, ok := t.Triple(); ok {
		return holdsBlank(parts[0]) || holdsBlank(parts[1]) || holdsBlank(parts[2])
	}
	return t.Kind() == KindBlank
}

// pair returns the graph that has the vertices a of g on one side and b on the
// other. Edges that leave them are dropped.
func (g *incidence) pair(a, b []int32) *incidence {
	sub := &incidence{left: int32(len(a))}
	colours := numbering[int32]{}
	renamed := make(map[int32]int32, len(a)+len(b))
	for _, side := range [][]int32{a, b} {
		for _, v := range side {
			renamed[v] = sub.add(colours.of(g.colour[v]))
		}
	}
	for v, w := range renamed {
		for _, e := range g.edges[v] {
			if to, ok := renamed[e.to]; ok {
				sub.edges[w] = append(sub.edges[w], edge{to, e.place})
			}
		}
	}
	return sub
}

// components returns the connected parts that remain of g without the vertices
// marked in done, and marks the rest too.
func (g *incidence) components(done []bool) [][]int32 {
	var parts [][]int32
	for v := range done {
		if done[v] {
			continue
		}
		done[v] = true
		part := []int32{int32(v)}
		for i := 0; i < len(part); i++ {
			for _, e := range g.edges[part[i]] {
				if !done[e.to] {
					done[e.to] = true
					part = append(part, e.to)
				}
			}
		}
		parts = append(parts, part)
	}
	return parts
}

// sign is 1 for a vertex of the left side and -1 for one of the right.
func (g *incidence) sign(v int32) int {
	if v < g.left {
		return 1
	}
	return -1
}
