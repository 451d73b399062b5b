package tableau

import "slices"

// The signature of a tree node is its label, together with the number
// restrictions in it that count the node's parent. A node is blocked by an
// earlier one with the same signature, anywhere in the graph: in the model, a
// copy of the blocker and of the tree under it takes its place.

// blocking is the part of a node that tells whether it is blocked. Its times are those of engine.clock.
type blocking struct {
	changedAt, countedAt uint64

	signature uint64 // a hash
	signedAt  uint64
	cached    *cachedSignature // with the same hash, if any

	idle       bool // at the last full pass it was blocked, or under a node that was
	forced     bool // that pass found that it needs successors
	blocker    nodeID
	comparedAt uint64 // when it was last found to have the signature of blocker
}

type blockingState struct {
	clock        uint64
	blockables   []nodeID // the nodes that were made as tree nodes
	firstChanged nodeID   // the last full pass still holds for the nodes before it
	// Both map the hash of a signature to the first node that has it, and may be out of date.
	expanded, blockers map[uint64]nodeID
	path               []*node // scratch
}

func (e *engine) touch(x *node) {
	x.changedAt = e.clock
	e.firstChanged = min(e.firstChanged, x.id)
	e.keysChanged = e.keysChanged || x.named
}

// touchLabel is touch for a concept that has come or gone. The label of a root is
// in no signature, and matters only to the number restrictions of its children.
func (e *engine) touchLabel(x *node, c Concept) {
	if x.isRoot() && !e.fillers.has(int(c)) {
		e.keysChanged = e.keysChanged || x.named
	} else {
		e.touch(x)
	}
}

// unchangedSince reports whether the signature of a tree node is what it was at a time.
func (e *engine) unchangedSince(x *node, time uint64) bool {
	return x.changedAt < time && e.nodes[x.parent].changedAt < time
}

// countsParent reports whether the number restriction c of x counts its parent.
func (e *engine) countsParent(x *node, c Concept) bool {
	if x.isRoot() {
		return false
	}
	k, parent := &e.concepts[c], e.nodes[x.parent]
	if !parent.has(k.filler) {
		return false
	}
	_, joined := e.findEdge(x, parent, k.role)
	return joined
}

// eachCountingParent yields the number restrictions of x that count its parent.
func (e *engine) eachCountingParent(x *node, yield func(Concept)) {
	for _, list := range x.lists[existentials : limits+1] {
		for _, f := range list {
			if e.countsParent(x, f.concept) {
				yield(f.concept)
			}
		}
	}
}

func (e *engine) signatureOf(x *node) uint64 {
	if x.isRoot() || !e.unchangedSince(x, x.signedAt) {
		signature := x.hash
		e.eachCountingParent(x, func(c Concept) { signature += scramble(uint64(c) << 32) })
		e.clock++
		x.signature, x.signedAt, x.cached = signature, e.clock, e.program.cache.find(signature)
	}
	return x.signature
}

// holds reports whether id is a live tree node whose signature has the given hash.
func (e *engine) holds(id nodeID, signature uint64) bool {
	if int(id) >= len(e.nodes) {
		return false
	}
	y := e.nodes[id]
	return !y.dead && !y.isRoot() && e.signatureOf(y) == signature
}

// seemsBlocked is a quick guess at whether x or one of its ancestors is blocked.
// It may wrongly say yes, which wakeUnblocked puts right.
func (e *engine) seemsBlocked(x *node) bool {
	e.path = e.path[:0]
	for ; !x.isRoot(); x = e.nodes[x.parent] {
		e.path = append(e.path, x)
	}
	if len(e.expanded) > 4*len(e.nodes)+1024 {
		clear(e.expanded)
	}
	for _, x := range slices.Backward(e.path) {
		signature := e.signatureOf(x)
		if x.cached != nil && len(e.everywhere) == 0 {
			return true
		}
		switch id, ok := e.expanded[signature]; {
		case ok && id == x.id:
		case ok && id < x.id && e.holds(id, signature):
			return true
		default:
			e.expanded[signature] = x.id
		}
	}
	return false
}

// wakeUnblocked works out exactly which nodes are blocked, and schedules the
// others that still need successors. It reports whether there were any.
func (e *engine) wakeUnblocked() bool {
	if len(e.blockers) > 4*len(e.nodes)+1024 {
		clear(e.blockers)
		e.firstChanged = 0
	}
	start, _ := slices.BinarySearch(e.blockables, e.firstChanged)
	e.firstChanged = nodeID(len(e.nodes))
	for _, id := range e.blockables[start:] {
		x := e.nodes[id]
		if x.isRoot() && !x.dead {
			x.idle = false
		} else if x.idle = x.dead || e.nodes[x.parent].idle || e.isBlocked(x); !x.idle {
			if _, needed := e.unwitnessed(x); needed {
				x.forced, e.firstChanged = true, min(e.firstChanged, id)
				e.schedule(x)
			}
		}
	}
	return len(e.agenda) > 0
}

func (e *engine) isBlocked(x *node) bool {
	if len(x.lists[existentials]) == 0 {
		return false
	}
	signature := e.signatureOf(x)
	if x.cached != nil && len(e.everywhere) == 0 && e.matchesCached(x) {
		return true
	}
	id, ok := e.blockers[signature]
	if ok && id < x.id && e.holds(id, signature) && !e.nodes[id].idle {
		return e.canBlock(e.nodes[id], x)
	}
	if !ok || id != x.id {
		e.blockers[signature] = x.id
	}
	return false
}

// canBlock compares two nodes whose signatures have the same hash.
func (e *engine) canBlock(y, x *node) bool {
	if x.blocker == y.id && e.unchangedSince(x, x.comparedAt) && e.unchangedSince(y, x.comparedAt) {
		return true
	}
	if len(x.facts) != len(y.facts) || slices.ContainsFunc(x.facts, func(f fact) bool { return !y.has(f.concept) }) {
		return false
	}
	same := true
	e.eachCountingParent(x, func(c Concept) { same = same && e.countsParent(y, c) })
	e.eachCountingParent(y, func(c Concept) { same = same && e.countsParent(x, c) })
	// A copy of y keeps y's edges to roots, which must not lead to its new parent too.
	if x.parent != y.parent && e.nodes[x.parent].isRoot() {
		same = same && !slices.ContainsFunc(y.edges, func(g edge) bool { return g.to == x.parent })
	}
	if same {
		e.clock++
		x.blocker, x.comparedAt = y.id, e.clock
	}
	return same
}
