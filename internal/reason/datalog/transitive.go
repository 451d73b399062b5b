package datalog

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// paths applies a transitive rule to changed edges: it finds every pair that is
// joined by a path through one of them. The stored edges include the changed ones,
// and any two of the others in a row have their shortcut stored. So after one
// stored edge only changed ones need following, and the work is about the size of
// the result, where a join would find each pair once for every node between.
type paths struct {
	*reader
	predicate ids.ID
	nodes     map[ids.ID]*pathNode
	size      int // in bytes

	// The search from one source.
	round   int32
	reached []*pathNode
	todo    []pathVisit
}

type pathNode struct {
	id      ids.ID
	changed []*pathNode // where its changed edges lead
	starts  []*pathNode // the sources of changed edges that it has an edge to
	stored  []*pathNode
	reach   []*pathNode // the result for this source, once finished

	loaded, finished bool
	// The last round in which it was reached, and all beyond it was.
	seen, covered int32
}

type pathVisit struct {
	node      *pathNode
	byChanged bool
}

func (r *reader) closePaths(predicate ids.ID, changed []fact, emit func(fact)) {
	p := paths{reader: r, predicate: predicate, nodes: make(map[ids.ID]*pathNode)}
	defer func() { r.hold(-p.size) }()
	var sources []*pathNode
	for _, f := range changed {
		from := p.node(f[ids.S])
		if from.changed == nil {
			sources = append(sources, from)
		}
		from.changed = append(from.changed, p.node(f[ids.O]))
	}
	for _, start := range sources {
		r.match(fact{ids.P: predicate, ids.O: start.id}, func(f fact) bool {
			before := p.node(f[ids.S])
			if before.changed == nil && before.starts == nil {
				sources = append(sources, before)
			}
			before.starts = append(before.starts, start)
			p.grow(pointerBytes)
			return true
		})
	}
	for _, source := range sources {
		if !r.alive() {
			return
		}
		p.search(source)
		for _, n := range p.reached {
			emit(fact{source.id, predicate, n.id})
		}
		// Keeping the result only shortens later searches.
		if r.held < r.memory()/4 {
			source.reach, source.finished = slices.Clone(p.reached), true
			p.grow(pointerBytes * len(source.reach))
		}
	}
}

const pointerBytes, nodeBytes = 8, 160

func (p *paths) grow(bytes int) {
	p.size += bytes
	p.hold(bytes)
}

func (p *paths) node(id ids.ID) *pathNode {
	n := p.nodes[id]
	if n == nil {
		n = &pathNode{id: id}
		p.nodes[id] = n
		p.grow(nodeBytes)
	}
	return n
}

func (p *paths) successors(n *pathNode) []*pathNode {
	if !n.loaded {
		n.loaded = true
		p.match(fact{n.id, p.predicate}, func(f fact) bool {
			n.stored = append(n.stored, p.node(f[ids.O]))
			return true
		})
		p.grow(pointerBytes * len(n.stored))
	}
	return n.stored
}

func (p *paths) search(source *pathNode) {
	p.round++
	p.reached = p.reached[:0]
	p.leave(source)
	for _, start := range source.starts {
		if start.seen != p.round {
			p.leave(start)
		}
	}
}

// leave reaches all that lies beyond the changed edges of start.
func (p *paths) leave(start *pathNode) {
	if start.finished {
		p.cover(start.reach)
		return
	}
	p.follow(start.changed, true)
	for len(p.todo) > 0 && p.alive() {
		visit := p.todo[len(p.todo)-1]
		p.todo = p.todo[:len(p.todo)-1]
		if visit.node.covered != p.round {
			p.follow(visit.node.changed, true)
			if visit.byChanged {
				p.follow(p.successors(visit.node), false)
			}
		}
	}
}

func (p *paths) follow(targets []*pathNode, byChanged bool) {
	for _, n := range targets {
		if !p.see(n) {
			continue
		}
		if n.finished {
			p.cover(n.reach)
			p.cover(p.successors(n))
		} else {
			p.todo = append(p.todo, pathVisit{n, byChanged})
		}
	}
}

func (p *paths) cover(nodes []*pathNode) {
	for _, n := range nodes {
		p.see(n)
		n.covered = p.round
	}
}

func (p *paths) see(n *pathNode) bool {
	if n.seen == p.round {
		return false
	}
	n.seen = p.round
	p.reached = append(p.reached, n)
	return true
}
