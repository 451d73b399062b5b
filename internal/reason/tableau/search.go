package tableau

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

type searchState struct {
	// agenda is a stack of the nodes that may need a choice or successors, so the
	// search is depth first and a clash undoes little that is unrelated.
	agenda []nodeID
	// choosers is a stack of the nodes that the search has given a choice to make.
	// They go before the agenda, since a choice can prune what was made before it.
	choosers []nodeID
	started  bool // the assertions are in the graph, and their choices wait on the agenda
	// floor is the height of the part of the agenda that waits for the goals.
	floor    int32
	goals    []Goal
	nextGoal int

	decisions []decision
	frozen    int32 // the decisions of a reused model, which a search may not undo
	conflictState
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

// scheduleChoice makes x choose before any more successors are made.
func (e *engine) scheduleChoice(x *node) {
	switch {
	case !e.started && x.queuedAt == 0:
		e.schedule(x)
	case e.started && !x.choosing:
		e.record(offered, x, 0)
		e.choosers, x.choosing = append(e.choosers, x.id), true
	}
}

// search completes the graph, or stops. It assumes the opposite of each goal for
// as long as it can. A clash that it stops at depends on frozen decisions at most.
func (e *engine) search() {
	e.round, e.roundStart = firstRound, e.ticks
	for {
		e.propagate()
		switch {
		case e.stopped == clashed && e.highest(e.clashDep) > e.frozen:
			e.backjump()
		case e.stopped != running:
			return
		case e.nextGoal < len(e.goals) && (len(e.agenda) <= int(e.floor) && len(e.choosers) == 0 || e.staysOnSubject()):
			e.deny(e.goals[e.nextGoal])
		case len(e.choosers) > 0:
			if x := e.nodes[e.choosers[len(e.choosers)-1]]; !e.choose(x) {
				e.record(chosen, x, 0)
				e.choosers, x.choosing = e.choosers[:len(e.choosers)-1], false
			}
		case len(e.agenda) > int(e.floor):
			e.visit(e.nodes[e.agenda[len(e.agenda)-1]])
		case e.floor > 0:
			e.floor = 0
		case !e.wakeUnblocked() && e.stopped == running && !e.applyKeys():
			return
		}
	}
}

func (e *engine) staysOnSubject() bool {
	return e.nextGoal == 0 || e.goals[e.nextGoal].Subject == e.goals[e.nextGoal-1].Subject
}

func (e *engine) deny(g Goal) {
	if x, _ := e.survivor(e.subject(g.Subject)); g.Class > Bottom && x.slot(g.Class).concept == Top {
		e.decide(guess{node: x.id, concept: g.Class.Not()})
	}
	e.nextGoal++
}

// visit takes one step on the node at the top of the agenda, or takes it off.
func (e *engine) visit(x *node) {
	if e.choose(x) || !x.dead && e.generate(x) {
		return
	}
	e.record(finished, x, x.queuedAt)
	e.agenda, x.queuedAt = e.agenda[:len(e.agenda)-1], 0
}

// choose takes one step towards settling the choices of x, and reports whether it had any.
func (e *engine) choose(x *node) bool {
	if x.dead {
		return false
	}
	if f, open := e.openDisjunction(x); open {
		e.decide(guess{node: x.id, concept: e.bestDisjunct(x, f.concept)})
		return true
	}
	return e.enforceLimits(x, true)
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
