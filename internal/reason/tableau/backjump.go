package tableau

import "slices"

// lemma says that a guess is wrong, given the decisions at some levels.
type lemma struct {
	guess
	levels     []int32
	assertedAt int32 // the number of decisions when it was last put in the graph
}

type conflictState struct {
	lemmas      []lemma
	lemmaLevels int     // in all of them
	clashLevels []int32 // scratch

	// failures counts, by concept, how often guessing it was wrong. Choices go by
	// shunned, a copy that is renewed only after a round of backjumps. Between two
	// renewals like nodes choose alike, and so come to block each other.
	failures, shunned []uint32
	backjumps, round  int    // so far in this round, and in all of it
	roundStart        uint64 // in ticks
}

// firstRound is the length of a search's first round. Each one after is half as long again.
const firstRound = 32

// bestDisjunct returns the possible disjunct that has been wrong the least often.
func (e *engine) bestDisjunct(x *node, disjunction Concept) (best Concept) {
	e.shunned = grown(e.shunned, len(e.concepts))
	for _, c := range e.concepts[disjunction].operands {
		if !x.has(c.Not()) && (best == Top || e.shunned[c] < e.shunned[best]) {
			best = c
		}
	}
	return best
}

// backjump undoes the latest decision that the clash depends on, and all after
// it, and asserts the opposite.
func (e *engine) backjump() {
	e.clashLevels = e.levels(e.clashDep, e.clashLevels)
	last := len(e.clashLevels) - 1
	level := e.clashLevels[last] - 1
	wrong := e.decisions[level].guess
	e.failures = grown(e.failures, int(wrong.concept))
	e.failures[wrong.concept]++
	e.lemmas = append(e.lemmas, lemma{guess: wrong, levels: slices.Clone(e.clashLevels[:last]), assertedAt: level + 1})
	e.lemmaLevels += last
	if e.backjumps++; e.backjumps >= e.round && !e.program.plain && e.endRound() {
		level = e.frozen
	}
	e.jumpTo(level)
}

// endRound renews the order of choices. It reports whether to start the search
// afresh with it, which is worth while if most of the round's work was undone.
func (e *engine) endRound() (restart bool) {
	e.shunned = append(e.shunned[:0], e.failures...)
	for c, n := range e.failures {
		e.failures[c] = n - n/4
	}
	spent, kept := e.ticks-e.roundStart, len(e.trail)-e.decisions[e.frozen].before.trail
	e.backjumps, e.round, e.roundStart = 0, e.round+e.round/2, e.ticks
	return spent > 2*uint64(kept)
}

// jumpTo keeps only the first so many decisions, and the lemmas that depend on no others.
func (e *engine) jumpTo(level int32) {
	e.restore(e.decisions[level].before)
	e.decisions = e.decisions[:level]
	first := len(e.lemmas)
	for first > 0 && e.lemmas[first-1].assertedAt > level {
		first--
	}
	if e.program.plain {
		e.lemmas, e.lemmaLevels, first = e.lemmas[len(e.lemmas)-1:], 0, 0
	}
	kept := slices.DeleteFunc(e.lemmas[first:], func(l lemma) bool {
		stale := len(l.levels) > 0 && l.levels[len(l.levels)-1] > level || int(max(l.node, l.same)) >= len(e.nodes)
		if stale {
			e.lemmaLevels -= len(l.levels)
		}
		return stale
	})
	e.lemmas = e.lemmas[:first+len(kept)]
	for i := range kept {
		kept[i].assertedAt = level
		e.assertLemma(kept[i])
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
