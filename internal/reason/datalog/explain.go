package datalog

import (
	"context"
	"math"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// Explain returns asserted triples from which a triple follows in its graph, and
// whether it does. If they are few, none of them can be left out. The closure must
// be true in snap.
func (c *Closure) Explain(ctx context.Context, w Work, snap *storage.Snapshot, q ids.Quad) (causes [][3]ids.ID, holds bool, _ error) {
	r := c.newRun(c.newJob(ctx, w, q[ids.G]))
	r.open(snap, c.layers)
	r.program = c.programOf(r.reader)
	goal := fact(q[:3])
	goals := r.goalsFor(goal)
	if !r.has(&goals[0]) {
		return nil, false, r.err
	}
	for _, f := range r.closure.minimal(r.job, r.causes(goals), goal) {
		causes = append(causes, f)
	}
	return causes, true, r.err
}

// goalsFor returns the facts to prove for f: itself, or else what stands for it
// and the links from its followers.
func (r *run) goalsFor(f fact) []fact {
	if r.has(&f) {
		return []fact{f}
	}
	goals := []fact{r.program.followers.represented(f)}
	for place, name := range f {
		if leader := goals[0][place]; leader != name {
			goals = append(goals, fact{name, r.theory.same, leader})
		}
	}
	return goals
}

// causes returns the asserted triples in a proof of each goal.
func (r *run) causes(goals []fact) (causes []fact) {
	var listed, mentioned factSet
	add := func(f fact) {
		if listed.add(&f) {
			causes = append(causes, f)
			for _, t := range f {
				mentioned.add(&fact{t})
			}
		}
	}
	var terms []ids.ID // whose mere use is a ground
	for _, goal := range goals {
		for _, g := range r.grounds(goal) {
			if r.hasIn(asserted, &g) {
				add(g)
			} else if _, isAxiom := r.theory.axioms[g]; !isAxiom && !r.theory.isPremise(&g) {
				terms = append(terms, g[ids.S])
			}
		}
	}
	for _, t := range terms {
		if use, found := r.use(t); found && !mentioned.has(&fact{t}) {
			add(use)
		}
	}
	return causes
}

// grounds returns the given facts in a proof of f. The search tries few derivations
// of each fact at first. One that tries all of them cannot fail on a stored fact.
func (r *run) grounds(f fact) []fact {
	for width := 4 * defaultTuning.Width; width < math.MaxInt32 && r.alive(); width *= 64 {
		p := prover{
			reader: r.reader, program: r.program, isGiven: r.givens(),
			isGone: func(*fact) bool { return false }, width: width, effort: math.MaxInt,
		}
		proved := p.prove(f)
		if r.hold(-p.size); proved {
			return p.grounds(f)
		}
	}
	r.fail(errUnfounded)
	return nil
}

var errUnfounded = errs.Corrupt("a stored inference has no proof")

// fewCauses is the most triples that are each tried for whether they are needed.
const fewCauses = 64

// minimal leaves out of causes those without which goal still follows.
func (c *Closure) minimal(j *job, causes []fact, goal fact) []fact {
	if len(causes) == 0 || len(causes) > fewCauses || j.err != nil || c.options.Premises != nil {
		return causes
	}
	r := c.startSmall(j, nil)
	for i := len(causes) - 1; i >= 0; i-- {
		rest := slices.Delete(slices.Clone(causes), i, i+1)
		if !r.close(rest) {
			break
		}
		if r.has(&r.goalsFor(goal)[0]) {
			causes = rest
		}
	}
	return causes
}
