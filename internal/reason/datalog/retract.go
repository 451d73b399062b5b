package datalog

import (
	"errors"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// retraction finds the facts of the old closure that a deletion may have left
// without a proof.
type retraction struct {
	propagator // over the old closure
	prover     prover
	run        *run

	doubted  factSet
	gone     []fact
	isGone   factSet
	deadline int64 // in steps of the job
}

// The costs of other work, in rows read by a join. A retraction may cost as much
// as a rebuild would.
const (
	lookCost    = 64 // looking into a fact, and deleting and rederiving it
	rebuildCost = 4  // for each fact of the closure
)

var errCostly = errors.New("a rebuild would be quicker")

// retract removes every inference that may have depended on the deleted triples,
// and returns them with those triples. If rebuilding the graph would be quicker,
// it gives up and changes nothing.
func (r *run) retract(old *reader, deleted delta) (gone []fact, ok bool) {
	if deleted.size == 0 {
		return nil, true
	}
	t := &retraction{run: r}
	t.propagator = propagator{reader: old, program: r.program, tuning: r.tuning, emit: t.doubt, deleting: true}
	t.prover = prover{
		reader: old, program: r.program, isGiven: r.givens(), isGone: t.isGone.has,
		width: r.tuning.Width, effort: r.tuning.Effort,
	}
	budget := max(int64(r.tuning.Rebuild)*lookCost, old.total()*rebuildCost)
	t.deadline = int64(r.steps) + budget
	if deleted.size*lookCost > budget {
		return nil, false
	}
	held := r.held
	t.spread(deleted)
	r.held = held
	if _, tooLarge := errors.AsType[*errs.LimitError](r.err); tooLarge || errors.Is(r.err, errCostly) {
		r.err = nil
		return nil, false
	}
	for i := range t.gone {
		f := &t.gone[i]
		r.fail(r.txn.Delete(r.closure.layers[r.theory.layerOf(f)], f.in(r.graph)))
	}
	deleted.each(func(f *fact) {
		if !t.isGone.has(f) {
			r.fail(r.txn.Add(r.closure.layers[visible], f.in(r.graph)))
		}
	})
	r.program.retract(t.gone)
	r.refresh()
	return t.gone, true
}

// spread doubts the deleted triples, and then what rests on each fact that goes.
func (t *retraction) spread(deleted delta) {
	deleted.each(func(f *fact) { t.doubt(*f) })
	terms := termSet{limit: t.entries(maxRemembered)}
	var unused []ids.ID
	deleted.each(func(f *fact) {
		for position, term := range f {
			if terms.add(position, term) && !t.run.uses(term) {
				unused = append(unused, term)
			}
		}
	})
	for _, term := range unused {
		for _, f := range t.run.factsAbout(term) {
			t.doubt(f)
		}
	}
	failed := make(map[*rule]bool)
	for done := 0; done < len(t.gone) && t.withinBudget(); {
		lost := t.gone[done:]
		done = len(t.gone)
		var unsupported []*rule
		for i := range lost {
			t.chase(&lost[i], t.emit)
			for _, s := range t.program.supported[lost[i]] {
				if !failed[s.rule] && !slices.ContainsFunc(s.rule.supports, t.holds) {
					failed[s.rule], unsupported = true, append(unsupported, s.rule)
				}
			}
		}
		if t.program.followers.any() {
			t.doubtStored(lost)
		} else {
			t.joins(deltaOf(lost))
		}
		t.applyAll(unsupported)
	}
}

func (t *retraction) withinBudget() bool {
	if int64(t.steps)+int64(t.prover.expanded)*lookCost > t.deadline {
		t.fail(errCostly)
	}
	return t.alive()
}

func (t *retraction) holds(s *support) bool {
	return !slices.ContainsFunc(s.facts, func(f fact) bool { return t.isGone.has(&f) || !t.prover.prove(f) })
}

func (t *retraction) doubt(f fact) {
	if !t.withinBudget() || t.program.followers.any() && !t.has(&f) || !t.doubted.add(&f) {
		return
	}
	if t.hold(4 * factBytes); !t.prover.prove(f) {
		t.isGone.add(&f)
		t.gone = append(t.gone, f)
	}
}

// givens returns a test for the facts that need no derivation in the run's state:
// those asserted, the axioms, and those about a term that is in use.
func (r *run) givens() func(*fact) bool {
	var subject ids.ID
	var about []fact
	return func(f *fact) bool {
		if _, isAxiom := r.theory.axioms[*f]; isAxiom || r.hasIn(asserted, f) {
			return true
		}
		if r.theory.isPremise(f) {
			return !r.premises.isRemoved.has(f)
		}
		if f[ids.S] != subject {
			subject, about = f[ids.S], r.factsAbout(f[ids.S])
		}
		return slices.Contains(about, *f) && r.uses(subject)
	}
}
