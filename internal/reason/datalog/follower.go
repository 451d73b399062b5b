package datalog

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// A thing with a few names has each of its facts stored under all of them (see
// equality). With many, that would take quadratic space, so one name is made the
// representative and the others its followers. Queries expand it on reading.
//
// A fact with a follower is copied to the representative and takes no part in any
// other rule. A follower is stored as the same as its representative, both ways, and
// follows it for as long as that stands. So every stored fact still has a proof from
// stored facts by the regime's own rules, and deletion and explanation rely on that.
//
// Literals and the regime's vocabulary never follow, since rules look at what they are.

// followers is the followers of one graph. The zero value has none.
type followers struct {
	leaders map[ids.ID]ids.ID // the representative of each
	counts  map[ids.ID]int    // by representative
	stored  map[ids.ID]ids.ID // of the names that have changed: what the store has
}

func (n *followers) any() bool { return len(n.leaders) > 0 }

// set makes name follow leader, or nothing if that is ids.None.
func (n *followers) set(name, leader ids.ID) {
	if n.leaders == nil {
		n.leaders, n.counts, n.stored = make(map[ids.ID]ids.ID), make(map[ids.ID]int), make(map[ids.ID]ids.ID)
	}
	old := n.leaders[name]
	if _, changed := n.stored[name]; !changed {
		n.stored[name] = old
	}
	if n.counts[old]--; n.counts[old] <= 0 {
		delete(n.counts, old)
	}
	if delete(n.leaders, name); leader != ids.None {
		n.leaders[name] = leader
		n.counts[leader]++
	}
}

// placeIn returns the first position of f that holds a follower, or none.
func (n *followers) placeIn(f *fact, t *theory) int {
	if n.any() && !t.isHelper(f[ids.P]) {
		for place, id := range f {
			if n.leaders[id] != ids.None {
				return place
			}
		}
	}
	return none
}

// represented returns f with each follower replaced by its representative.
func (n *followers) represented(f fact) fact {
	for place, id := range f {
		f[place] = cmp.Or(n.leaders[id], id)
	}
	return f
}

func (r *reader) loadFollowers(n *followers) {
	r.matchIn(hidden, fact{ids.P: r.theory.follows}, func(f fact) bool {
		n.set(f[ids.S], f[ids.O])
		delete(n.stored, f[ids.S])
		return true
	})
}

func (r *run) storeFollowers() {
	n, layer := &r.program.followers, r.closure.layers[hidden]
	for name, old := range n.stored {
		now := n.leaders[name]
		if old != now && old != ids.None {
			r.fail(r.txn.Delete(layer, fact{name, r.theory.follows, old}.in(r.graph)))
		}
		if old != now && now != ids.None {
			r.fail(r.txn.Add(layer, fact{name, r.theory.follows, now}.in(r.graph)))
		}
	}
	if len(n.stored) > 0 {
		n.stored = make(map[ids.ID]ids.ID)
		r.closure.regrouped = true
		r.program.edits++
	}
}

func (t *theory) mayFollow(name ids.ID) bool {
	return (kindOf(name) != ids.Literal || t.literalsFollow) && !t.inVocabulary[name]
}

// isLink reports whether f says that two names are of one thing.
func (t *theory) isLink(f *fact) bool { return f[ids.P] == t.same && f[ids.S] != f[ids.O] }

// noteLink makes regroup look at the names of f, if it is a link.
func (r *run) noteLink(f *fact) {
	if r.theory.isLink(f) && r.program.followers.placeIn(f, r.theory) == none {
		r.linked = append(r.linked, f[ids.S])
		r.hold(8)
	}
}

// regroup gives a representative to each thing that new links have left with many
// names. It comes before a round's joins, and returns more facts for them.
func (r *run) regroup() delta {
	d := deltaOf(nil)
	for (len(r.linked) > 0 || len(r.resting) > 0) && r.alive() {
		linked, resting := r.linked, r.resting
		r.linked, r.resting = nil, nil
		seen := make(map[ids.ID]bool)
		var names []ids.ID
		var g regrouping
		for _, name := range linked {
			if !seen[name] && r.program.followers.leaders[name] == ids.None {
				names = r.namesOf(names[:0], name, seen)
				r.represent(names, &g)
			}
		}
		// A fact is followed up once, so all that it may mention have to be known by now.
		for _, link := range g.links {
			r.derive(link)
			r.derive(fact{link[ids.O], link[ids.P], link[ids.S]})
		}
		for _, name := range g.followers {
			r.mentions(name, func(f fact) { r.chase(&f, r.emit) })
		}
		r.hold(-8*len(linked) - nameBytes*(len(seen)+len(resting)))
		for name := range resting {
			d = d.and(r.revive(name))
		}
		d = d.and(r.flush())
	}
	return d
}

// namesOf appends the names that links lead to from start, followers aside.
func (r *run) namesOf(names []ids.ID, start ids.ID, seen map[ids.ID]bool) []ids.ID {
	reach := func(name ids.ID) bool {
		if !seen[name] && r.program.followers.leaders[name] == ids.None {
			seen[name], names = true, append(names, name)
			r.hold(nameBytes)
		}
		return true
	}
	reach(start)
	for i := 0; i < len(names); i++ {
		r.match(fact{names[i], r.theory.same}, func(f fact) bool { return reach(f[ids.O]) })
		r.match(fact{ids.P: r.theory.same, ids.O: names[i]}, func(f fact) bool { return reach(f[ids.S]) })
	}
	return names
}

// regrouping is the new followers of a round, and the links to representatives.
type regrouping struct {
	followers []ids.ID
	links     []fact
}

// represent makes the names of one thing follow one of them, if they are many.
func (r *run) represent(names []ids.ID, g *regrouping) {
	n, total := &r.program.followers, 0
	for _, name := range names {
		total += 1 + n.counts[name]
	}
	if total <= r.tuning.Names && total == len(names) {
		return
	}
	// An IRI can stand wherever a blank node can. Among IRIs, the one with the most
	// followers stays, so that a name changes its representative O(log n) times.
	leader := slices.MinFunc(names, func(a, b ids.ID) int {
		return cmp.Or(cmp.Compare(kindOf(a), kindOf(b)), cmp.Compare(n.counts[b], n.counts[a]), cmp.Compare(a, b))
	})
	for _, name := range names {
		if name == leader {
			continue
		}
		if g.links = append(g.links, fact{name, r.theory.same, leader}); !r.theory.mayFollow(name) {
			continue
		}
		if n.counts[name] > 0 {
			r.match(fact{ids.P: r.theory.same, ids.O: name}, func(f fact) bool {
				if n.leaders[f[ids.S]] == name {
					n.set(f[ids.S], leader)
					g.links = append(g.links, f.with(ids.O, leader))
				}
				return true
			})
		}
		n.set(name, leader)
		r.hold(2 * nameBytes)
		g.followers = append(g.followers, name)
	}
}

// mentions visits the facts that have name in any position.
func (r *reader) mentions(name ids.ID, visit func(fact)) {
	for place := range len(fact{}) {
		r.match(fact{}.with(place, name), func(f fact) bool { visit(f); return true })
	}
}

// revive returns the facts of a name that rules have passed over, unless it is a
// follower, so that they are taken as new.
func (r *run) revive(name ids.ID) delta {
	var facts []fact
	if r.program.followers.leaders[name] == ids.None {
		r.mentions(name, func(f fact) {
			r.noteLink(&f)
			r.chase(&f, r.emit)
			if r.program.followers.placeIn(&f, r.theory) == none {
				facts = append(facts, f)
				r.hold(factBytes)
			}
		})
	}
	return deltaOf(facts)
}

// unfollow frees each follower that has lost a link, and returns their facts.
func (r *run) unfollow(gone []fact) delta {
	var freed []ids.ID
	for i := range gone {
		if f := &gone[i]; r.theory.isLink(f) && r.program.followers.leaders[f[ids.S]] != ids.None {
			r.program.followers.set(f[ids.S], ids.None)
			freed = append(freed, f[ids.S])
		}
	}
	var facts []fact
	for _, name := range freed {
		r.revive(name).each(func(f *fact) { facts = append(facts, *f) })
	}
	return deltaOf(facts)
}

// equate fires a rule that concludes links, such as that of a key. If it links many
// names at once, each would go on to find all the others. They are about to become
// followers, so they rest until regroup has run.
func (p *propagator) equate(t trigger, f *fact) {
	if p.resting[f[ids.S]] || p.resting[f[ids.O]] {
		return
	}
	links := p.links[:0]
	p.fire(t, f, func(link fact) {
		if !p.has(&link) {
			links = append(links, link)
			p.emit(link)
		}
	})
	if p.links = links; len(links) <= p.tuning.Names {
		return
	}
	if p.resting == nil {
		p.resting = make(map[ids.ID]bool)
	}
	for _, link := range links {
		for _, name := range [...]ids.ID{link[ids.S], link[ids.O]} {
			if p.theory.mayFollow(name) && !p.resting[name] {
				p.resting[name] = true
				p.hold(nameBytes)
			}
		}
	}
}

// doubtStored is joins for a deletion from a graph with followers. The operators for
// paths and for equality count on all conclusions being stored, which there they are
// not. So each rule is joined plainly, with its conclusion as one more premise.
func (p *propagator) doubtStored(lost []fact) {
	for i := range lost {
		f := &lost[i]
		isHelper := p.theory.isHelper(f[ids.P])
		for _, found := range p.program.joined.find(f, isHelper) {
			for _, t := range found {
				if p.fireStored(t, f); t.rule.method == transitive {
					p.fireStored(trigger{t.rule, 1}, f)
				}
			}
		}
		for _, r := range p.program.equality {
			if !isHelper {
				p.fireStored(trigger{r, 0}, f)
				p.fireStored(trigger{r, 1}, f)
			}
		}
	}
}

func (p *propagator) fireStored(t trigger, f *fact) {
	stored := *t.rule
	stored.body = append(slices.Clip(stored.body), stored.head)
	p.fire(trigger{&stored, t.atom}, f, p.emit)
}
