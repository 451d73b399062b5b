package tableau

import "slices"

// guess is one side of a case split: that a node has a concept or, if the
// concept is Top, that it is the same as another node.
type guess struct {
	node, same nodeID
	concept    Concept
}

// snapshot is what it takes to return to a moment when nothing was queued.
type snapshot struct {
	trail, unions int
	groups, floor int32
	nextGoal      int
	keysChanged   bool
}

type decision struct {
	guess
	before snapshot
}

// lemma says that a guess is wrong, given the decisions at some levels.
type lemma struct {
	guess
	levels     []int32
	assertedAt int32 // the number of decisions when it was last put in the graph
}

type searchState struct {
	// agenda is a stack of the nodes that may need a choice or successors, so the
	// search is depth first and a clash undoes little that is unrelated.
	agenda []nodeID
	// floor is the height of the part of the agenda that waits for the goals.
	floor    int32
	goals    []Goal
	nextGoal int

	decisions   []decision
	frozen      int32 // the decisions of a reused model, which a search may not undo
	lemmas      []lemma
	lemmaLevels int
	clashLevels []int32  // scratch
	failures    []uint32 // by concept: how often guessing it was wrong
}

func (e *engine) snapshot() snapshot {
	return snapshot{len(e.trail), len(e.unions), e.groups, e.floor, e.nextGoal, e.keysChanged}
}

func (e *engine) restore(s snapshot) {
	e.undo(s.trail)
	e.unions, e.groups, e.floor, e.nextGoal, e.keysChanged = e.unions[:s.unions], s.groups, s.floor, s.nextGoal, s.keysChanged
	e.stopped, e.err = running, nil
}

// rewind returns to a moment when only the frozen decisions had been made.
func (e *engine) rewind(s snapshot) {
	e.restore(s)
	e.decisions, e.lemmas, e.lemmaLevels = e.decisions[:e.frozen], e.lemmas[:0], 0
}

func (e *engine) schedule(x *node) {
	e.record(scheduled, x, x.queuedAt)
	e.agenda = append(e.agenda, x.id)
	x.queuedAt = int32(len(e.agenda))
}

// search completes the graph, or stops. It assumes the opposite of each goal for
// as long as it can. A clash that it stops at depends on frozen decisions at most.
func (e *engine) search() {
	for {
		e.propagate()
		switch {
		case e.stopped == clashed && e.highest(e.clashDep) > e.frozen:
			e.backjump()
		case e.stopped != running:
			return
		case e.nextGoal < len(e.goals) && (len(e.agenda) <= int(e.floor) || e.staysOnSubject()):
			e.deny(e.goals[e.nextGoal])
		case len(e.agenda) > int(e.floor):
			e.visit(e.nodes[e.agenda[len(e.agenda)-1]])
		case e.floor > 0:
			e.floor = 0
		case !e.wakeUnblocked() && !e.applyKeys():
			return
		}
	}
}

func (e *engine) staysOnSubject() bool {
	return e.nextGoal > 0 && e.goals[e.nextGoal].Subject == e.goals[e.nextGoal-1].Subject
}

func (e *engine) deny(g Goal) {
	e.nextGoal++
	if x, _ := e.survivor(e.subject(g.Subject)); g.Class > Bottom && x.slot(g.Class).concept == Top {
		e.decide(guess{node: x.id, concept: g.Class.Not()})
	}
}

// visit takes one step on the node at the top of the agenda, or takes it off.
func (e *engine) visit(x *node) {
	if !x.dead {
		if f, open := e.openDisjunction(x); open {
			e.decide(guess{node: x.id, concept: e.bestDisjunct(x, f.concept)})
			return
		}
		if e.enforceLimits(x, true) || e.generate(x) {
			return
		}
	}
	e.record(finished, x, x.queuedAt)
	e.agenda, x.queuedAt = e.agenda[:len(e.agenda)-1], 0
}

// bestDisjunct returns the possible disjunct that has been wrong the least often.
func (e *engine) bestDisjunct(x *node, disjunction Concept) (best Concept) {
	e.failures = grown(e.failures, len(e.concepts))
	for _, c := range e.concepts[disjunction].operands {
		if !x.has(c.Not()) && (best == Top || e.failures[c] < e.failures[best]) {
			best = c
		}
	}
	return best
}

func (e *engine) decide(g guess) {
	e.decisions = append(e.decisions, decision{g, e.snapshot()})
	x := e.nodes[g.node]
	if d := e.join(dep(-len(e.decisions)), x.dep); g.concept != Top {
		e.add(x, g.concept, d, 0)
	} else {
		e.merge(x, e.nodes[g.same], e.join(d, e.nodes[g.same].dep))
	}
}

// backjump undoes the latest decision that the clash depends on, and all after
// it, and asserts the opposite. It keeps the lemmas that are still true.
func (e *engine) backjump() {
	e.clashLevels = e.levels(e.clashDep, e.clashLevels)
	last := len(e.clashLevels) - 1
	level := e.clashLevels[last] - 1
	wrong := e.decisions[level]
	e.decisions = e.decisions[:level]
	e.restore(wrong.before)
	e.failures = grown(e.failures, int(wrong.concept))
	e.failures[wrong.concept]++

	first := len(e.lemmas)
	for first > 0 && e.lemmas[first-1].assertedAt > level {
		first--
	}
	kept := slices.DeleteFunc(e.lemmas[first:], func(l lemma) bool {
		stale := e.program.plain || len(l.levels) > 0 && l.levels[len(l.levels)-1] > level || int(max(l.node, l.same)) >= len(e.nodes)
		if stale {
			e.lemmaLevels -= len(l.levels)
		}
		return stale
	})
	e.lemmas = append(e.lemmas[:first+len(kept)], lemma{guess: wrong.guess, levels: slices.Clone(e.clashLevels[:last])})
	e.lemmaLevels += last
	for i := first; i < len(e.lemmas); i++ {
		e.lemmas[i].assertedAt = level
		e.assertLemma(e.lemmas[i])
	}
}

func (e *engine) assertLemma(l lemma) {
	x := e.nodes[l.node]
	d := e.join(e.ofLevels(l.levels), x.dep)
	if l.concept != Top {
		e.add(x, l.concept.Not(), d, 0)
		return
	}
	y, group := e.nodes[l.same], e.newGroup()
	e.joinGroup(x, group, d)
	e.joinGroup(y, group, e.join(d, y.dep))
}
