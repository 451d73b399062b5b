package tableau

type nodeID int32

const noNode nodeID = -1

// fact is a concept in a label.
type fact struct {
	concept Concept
	dep     dep
}

// edge is one direction of an edge; the node at its far end holds the other.
type edge struct {
	role role
	to   nodeID
	dep  dep
}

// membership puts a node in a group of nodes that all differ.
type membership struct {
	group int32
	dep   dep
}

// The lists of the facts of a node that rules come back to.
const (
	universals = iota
	disjunctions
	existentials
	limits
	dataFacts
	numLists
	noList = numLists
)

var listOf = [...]uint8{
	inert: noList, atom: noList, mark: noList, nominal: noList, loop: noList, and: noList, tail: noList,
	or: disjunctions, atLeast: existentials, atMost: limits, all: universals, dataAtLeast: dataFacts, dataAtMost: dataFacts,
}

// node is an element of the model under construction. A root stands for an
// individual. Any other node belongs to the tree under a root, and may be blocked.
type node struct {
	label
	lists  [numLists][]fact
	edges  []edge
	groups []membership
	nodeState
}

type nodeState struct {
	id, parent nodeID
	individual int32 // the index of the individual that it was made for, or -1
	dep        dep   // of its existence

	dead       bool // merged or pruned
	mergedInto nodeID
	mergeDep   dep

	settled  [numLists]int32 // how many disjunctions and existentials are known to be satisfied
	queuedAt int32           // its height on the agenda, or 0
	choosing bool            // it is among the choosers
	checks   check           // that are due
	named    bool            // it is, or once was, a named individual

	blocking
}

func (x *node) isRoot() bool { return x.parent == noNode }

// label is a set of facts, from which only the latest can be removed. It never
// holds both a concept and its negation, so the two share a slot.
type label struct {
	facts []fact
	slots []fact // an open hash table; Top marks a free slot
	hash  uint64 // of the concepts, whatever their order
}

// slot returns the place that holds c or its negation, or is free for them.
func (l *label) slot(c Concept) *fact {
	mask := uint32(len(l.slots) - 1)
	for i := uint32(c>>1) * 0x9E3779B1 >> 8; ; i++ {
		if s := &l.slots[i&mask]; s.concept|1 == c|1 || s.concept == Top {
			return s
		}
	}
}

// has reports whether c is in l. Top always is.
func (l *label) has(c Concept) bool { return l.slot(c).concept == c }

// lookup returns the dependencies of c, if it is in l.
func (l *label) lookup(c Concept) (dep, bool) {
	s := l.slot(c)
	return s.dep, s.concept == c
}

// put stores f in the free slot s.
func (l *label) put(s *fact, f fact) {
	*s, l.facts = f, append(l.facts, f)
	l.hash += scramble(uint64(f.concept))
	if 2*len(l.facts) > len(l.slots) {
		l.slots = make([]fact, 4*len(l.slots))
		for _, f := range l.facts {
			*l.slot(f.concept) = f
		}
	}
}

// removeLast may free a slot without more ado, since nothing was placed after it.
func (l *label) removeLast() Concept {
	c := l.facts[len(l.facts)-1].concept
	*l.slot(c), l.facts = fact{}, l.facts[:len(l.facts)-1]
	l.hash -= scramble(uint64(c))
	return c
}

func scramble(x uint64) uint64 {
	x *= 0x9E3779B97F4A7C15
	x = (x ^ x>>32) * 0xD6E8FEB86659FD93
	return x ^ x>>32
}
