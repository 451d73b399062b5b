package rdf

import (
	"cmp"
	"slices"
)

// partition is the state of colour refinement: vertices of one colour are split
// until they all have the same number of neighbours of each colour, in each
// place. Of the pieces of a split, the largest need not be looked at again
// (Hopcroft's rule), which makes a long list cost n log n and not n squared.
type partition struct {
	g        *incidence
	order    []int32 // the vertices, those of a colour together
	position []int32 // of each vertex in order
	cells    []cell  // by colour
	queue    []int32 // colours whose neighbours may need splitting
	counts   [][4]int32
}

type cell struct {
	start, end int32
	queued     bool
}

func (c cell) size() int32 { return c.end - c.start }

// refine recolours g until no colour can be split, and returns the cells.
func (s *search) refine(g *incidence) []cell {
	p := newPartition(g)
	var touched []int32
	for len(p.queue) > 0 && !s.stopped() {
		colour := p.queue[len(p.queue)-1]
		p.queue = p.queue[:len(p.queue)-1]
		p.cells[colour].queued = false
		touched = p.countNeighbours(p.cells[colour], touched[:0])
		for rest := touched; len(rest) > 0; {
			n := 1
			for n < len(rest) && g.colour[rest[n]] == g.colour[rest[0]] {
				n++
			}
			p.split(rest[:n])
			rest = rest[n:]
		}
		for _, v := range touched {
			p.counts[v] = [4]int32{}
		}
	}
	return p.cells
}

func newPartition(g *incidence) *partition {
	n := len(g.colour)
	p := &partition{g: g, order: make([]int32, n), position: make([]int32, n), counts: make([][4]int32, n)}
	if n == 0 {
		return p
	}
	p.cells = make([]cell, slices.Max(g.colour)+1)
	for _, colour := range g.colour {
		p.cells[colour].end++
	}
	start := int32(0)
	for colour, c := range p.cells {
		p.cells[colour] = cell{start: start, end: start}
		p.enqueue(int32(colour))
		start += c.end
	}
	for v, colour := range g.colour {
		p.put(int32(v), p.cells[colour].end)
		p.cells[colour].end++
	}
	return p
}

func (p *partition) put(v, at int32) { p.order[at], p.position[v] = v, at }

func (p *partition) enqueue(colour int32) {
	if !p.cells[colour].queued {
		p.cells[colour].queued = true
		p.queue = append(p.queue, colour)
	}
}

// countNeighbours counts each vertex's edges into c, and appends the vertices
// that have any, sorted by colour and then by those counts.
func (p *partition) countNeighbours(c cell, touched []int32) []int32 {
	for _, v := range p.order[c.start:c.end] {
		for _, e := range p.g.edges[v] {
			if p.counts[e.to] == [4]int32{} {
				touched = append(touched, e.to)
			}
			p.counts[e.to][e.place]++
		}
	}
	slices.SortFunc(touched, func(a, b int32) int {
		return cmp.Or(cmp.Compare(p.g.colour[a], p.g.colour[b]), slices.Compare(p.counts[a][:], p.counts[b][:]))
	})
	return touched
}

// split moves each run of equal counts in touched, which are of one colour, to
// a new colour, unless it is all that is left of the old one.
func (p *partition) split(touched []int32) {
	old, firstNew := p.g.colour[touched[0]], int32(len(p.cells))
	for len(touched) > 0 {
		n := 1
		for n < len(touched) && p.counts[touched[n]] == p.counts[touched[0]] {
			n++
		}
		if int32(n) < p.cells[old].size() {
			p.detach(old, touched[:n])
		}
		touched = touched[n:]
	}
	largest := old
	for colour := firstNew; int(colour) < len(p.cells) && !p.cells[old].queued; colour++ {
		if p.cells[colour].size() > p.cells[largest].size() {
			largest = colour
		}
	}
	if largest != old {
		p.enqueue(old)
	}
	for colour := firstNew; int(colour) < len(p.cells); colour++ {
		if colour != largest {
			p.enqueue(colour)
		}
	}
}

// detach gives some vertices of the old colour a new one.
func (p *partition) detach(old int32, vertices []int32) {
	end := p.cells[old].end
	for _, v := range vertices {
		p.cells[old].end--
		last := p.cells[old].end
		p.put(p.order[last], p.position[v])
		p.put(v, last)
		p.g.colour[v] = int32(len(p.cells))
	}
	p.cells = append(p.cells, cell{start: p.cells[old].end, end: end})
}
