package datalog

import (
	"context"
	"errors"
	"slices"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Premises gives each graph facts that no rule derives and no triple asserts, such as
// rules made from its schema. They are stored with the hidden inferences, which follow
// a change to them as they do any other. A graph with none has no inferences.
type Premises struct {
	Predicates []rdf.Term // helpers, which only premises have
	// Of returns the premises of a graph, unless they are still those stored.
	Of func(Graph) (premises [][3]ids.ID, unchanged bool, _ error)
	// Optional makes a graph whose closure outgrows a limit keep just its premises and
	// a regime.Void fact, until they change.
	Optional bool
}

// Graph is a graph that a transaction has changed.
type Graph struct {
	Context context.Context
	Terms   *dict.Writer
	Memory  int64
	Now     *storage.Snapshot
	ID      ids.ID
	Union   bool // it is the union of all graphs
	// Changes visits the triples that were added and deleted, while visit returns true.
	// It is nil for a new graph.
	Changes func(visit func(triple [3]ids.ID, deleted bool) bool)
}

func (t *theory) isPremise(f *fact) bool { return slices.Contains(t.premises, f[ids.P]) }

// premiseChange is the premises of a run's graph, if they differ from those stored.
type premiseChange struct {
	all, added []fact
	removed    []fact
	isRemoved  factSet
	loaded     bool // all is set
}

// applyWithPremises is apply for a closure that has them.
func (r *run) applyWithPremises(c *change, old *reader, now *storage.Snapshot) {
	p := r.closure.options.Premises
	g := Graph{Context: r.ctx, Terms: r.Terms, Memory: r.memory(), Now: now, ID: r.graph, Union: r.merged}
	if !c.isNew {
		g.Changes = func(visit func([3]ids.ID, bool) bool) {
			more := true
			added, deleted := r.differences(c, old)
			added.each(func(f *fact) { more = more && visit(*f, false) })
			deleted.each(func(f *fact) { more = more && visit(*f, true) })
		}
	}
	premises, unchanged, err := p.Of(g)
	if r.fail(err); r.err != nil {
		return
	}
	r.refresh()
	old.dict = r.dict
	void := fact{r.theory.void, r.theory.void, r.theory.void}
	isEmpty, gaveUp := r.size(hidden) == 0, r.has(&void)
	if !unchanged {
		r.comparePremises(premises)
	}
	switch {
	case unchanged && (isEmpty || gaveUp), len(premises) == 0 && isEmpty:
		return
	case !unchanged && len(premises) == 0:
		r.clear()
	case isEmpty || gaveUp:
		r.rebuild()
	default:
		r.update(c, old)
	}
	if _, tooLarge := errors.AsType[*errs.LimitError](r.err); tooLarge && p.Optional && r.ctx.Err() == nil {
		r.giveUp(void)
	}
}

func (r *run) storedPremises() (stored []fact) {
	for _, predicate := range r.theory.premises {
		r.matchIn(hidden, fact{ids.P: predicate}, func(f fact) bool {
			if _, isAxiom := r.theory.axioms[f]; !isAxiom {
				stored = append(stored, f)
			}
			return true
		})
	}
	return stored
}

func (r *run) comparePremises(premises [][3]ids.ID) {
	p := &r.premises
	var wanted factSet
	for _, triple := range premises {
		f := fact(triple)
		if p.all = append(p.all, f); wanted.add(&f) && !r.has(&f) {
			p.added = append(p.added, f)
		}
	}
	for _, f := range r.storedPremises() {
		if !wanted.has(&f) && p.isRemoved.add(&f) {
			p.removed = append(p.removed, f)
		}
	}
	p.loaded = true
}

// keepPremises reads the stored premises, if it needs to, before they are cleared.
func (r *run) keepPremises() {
	if !r.premises.loaded {
		r.premises.all, r.premises.loaded = r.storedPremises(), true
	}
}

func (r *run) giveUp(void fact) {
	r.out.close()
	r.err, r.out, r.held, r.without, r.program = nil, output{}, 0, nil, nil
	r.refresh()
	r.keepPremises()
	r.clear()
	for _, f := range append(r.premises.all, void) {
		r.fail(r.txn.Add(r.closure.layers[hidden], f.in(r.graph)))
	}
}
