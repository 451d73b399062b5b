package reason

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// names is the things of a closure that have a representative.
type names struct {
	stamp   []byte
	things  []*thing
	members []member // sorted by name, and then by graph
}

// thing is the names that are the same in one graph.
type thing struct {
	graph, representative ids.ID
	names                 []ids.ID // sorted, so the IRIs come first; the representative too
}

type member struct {
	name  ids.ID
	thing *thing
}

func readNames(hidden *index.Set, follows ids.ID, stamp []byte) (*names, error) {
	n := &names{stamp: stamp}
	known := make(map[[2]ids.ID]*thing)
	err := hidden.Match(ids.Quad{ids.P: follows}, 1<<ids.P, func(q ids.Quad) error {
		key := [2]ids.ID{q[ids.G], q[ids.O]}
		t := known[key]
		if t == nil {
			t = &thing{graph: q[ids.G], representative: q[ids.O], names: []ids.ID{q[ids.O]}}
			known[key], n.things = t, append(n.things, t)
		}
		t.names = append(t.names, q[ids.S])
		return nil
	})
	for _, t := range n.things {
		slices.Sort(t.names)
		for _, name := range t.names {
			n.members = append(n.members, member{name, t})
		}
	}
	slices.SortFunc(n.members, func(a, b member) int { return a.compare(b.name, b.thing.graph) })
	return n, err
}

func (m member) compare(name, graph ids.ID) int {
	if m.name != name {
		return cmp.Compare(m.name, name)
	}
	return cmp.Compare(m.thing.graph, graph)
}

func (n *names) any() bool { return n != nil && len(n.things) > 0 }

// search returns the place of the first member that is not below a name in a graph.
func (n *names) search(name, graph ids.ID) (int, bool) {
	if name.IsLiteral() {
		return len(n.members), false
	}
	return slices.BinarySearchFunc(n.members, graph, func(m member, graph ids.ID) int { return m.compare(name, graph) })
}

// thingOf returns nil if the name has no representative in the graph.
func (n *names) thingOf(name, graph ids.ID) *thing {
	if i, found := n.search(name, graph); found {
		return n.members[i].thing
	}
	return nil
}

// memberships returns the things of a name, in all graphs.
func (n *names) memberships(name ids.ID) []member {
	from, _ := n.search(name, ids.None)
	to, _ := n.search(name, ids.Max)
	return n.members[from:to]
}

// at returns the names that may stand in a position of a triple.
func (t *thing) at(position int) []ids.ID {
	if position != ids.P {
		return t.names
	}
	iris, _ := slices.BinarySearch(t.names, ids.Blank.Range().Lo)
	return t.names[:iris]
}
