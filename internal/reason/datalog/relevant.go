package datalog

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// Standing is what the caller of Relevant knows of an inferred fact.
type Standing uint8

// The standings.
const (
	Doubtful Standing = iota // its derivations count
	Known                    // it counts as asserted
	Assumed                  // it needs nothing
)

// Relevant returns the asserted and the known triples that take part in any derivation
// of any of the goals. The closure must be true in snap, and have the goals.
func (c *Closure) Relevant(ctx context.Context, w Work, snap *storage.Snapshot, graph ids.ID, goals [][3]ids.ID, standing func([3]ids.ID) Standing) ([][3]ids.ID, error) {
	r := c.newRun(c.newJob(ctx, w, graph))
	r.open(snap, c.layers)
	r.program = c.programOf(r.reader)
	t := tracker{run: r, standing: standing}
	for _, goal := range goals {
		for _, f := range r.goalsFor(goal) {
			t.reach(f)
		}
	}
	for len(t.pending) > 0 && r.alive() {
		f := t.pending[len(t.pending)-1]
		t.pending = t.pending[:len(t.pending)-1]
		t.follow(f)
	}
	return t.relevant, r.err
}

type tracker struct {
	*run
	standing func([3]ids.ID) Standing
	seen     factSet
	pending  []fact
	relevant [][3]ids.ID
}

func (t *tracker) reach(f fact) {
	if t.seen.add(&f) {
		t.pending = append(t.pending, f)
		t.hold(3 * factBytes)
	}
}

func (t *tracker) follow(f fact) {
	// A fact with a representative stands for facts of other names as well, and for
	// whatever made those the same: what concludes that it is the same as itself.
	n, isShared := &t.program.followers, false
	for _, name := range n.represented(f) {
		if n.counts[name] > 0 {
			isShared = true
			t.reach(fact{name, t.theory.same, name})
		}
	}
	standing := Known
	if !t.hasIn(asserted, &f) {
		standing = t.standing(f)
	}
	if standing == Known {
		t.relevant = append(t.relevant, f)
	}
	if standing != Doubtful && !isShared {
		return
	}
	for _, found := range t.program.heads.find(&f, t.theory.isHelper(f[ids.P])) {
		for _, trigger := range found {
			rule := *trigger.rule
			if isShared && rule.head[ids.P] == t.theory.same {
				rule.distinct = [2]ids.ID{}
			}
			t.derivations(&rule, &f, func(b binding) bool {
				for i := range rule.body {
					t.reach(b.apply(&rule.body[i]))
				}
				return true
			})
		}
	}
}
