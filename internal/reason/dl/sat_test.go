package dl

import "slices"

// bit is a propositional variable, which is even, or its negation.
type bit int

const (
	yes bit = iota
	no
)

func (b bit) not() bit { return b ^ 1 }

// circuit is a set of propositional clauses, with a small solver that learns from conflicts.
type circuit struct {
	clauses  [][]bit
	mentions [][]int // by bit: the clauses that have it

	trail   []bit
	isTrue  []bool // by bit
	levels  []int  // by variable, as is reasons
	reasons []int
}

func newCircuit() *circuit {
	c := &circuit{}
	c.require(c.variable())
	return c
}

func (c *circuit) variable() bit {
	c.mentions = append(c.mentions, nil, nil)
	return bit(len(c.mentions) - 2)
}

func (c *circuit) require(clause ...bit) {
	for _, b := range clause {
		c.mentions[b] = append(c.mentions[b], len(c.clauses))
	}
	c.clauses = append(c.clauses, clause)
}

func (c *circuit) and(inputs ...bit) bit {
	inputs = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(inputs))), func(b bit) bool { return b == yes })
	switch {
	case len(inputs) == 0:
		return yes
	case len(inputs) == 1 || inputs[0] == no:
		return inputs[0]
	}
	out := c.variable()
	clause := []bit{out}
	for _, b := range inputs {
		c.require(out.not(), b)
		clause = append(clause, b.not())
	}
	c.require(clause...)
	return out
}

func (c *circuit) or(inputs ...bit) bit {
	negated := make([]bit, len(inputs))
	for i, b := range inputs {
		negated[i] = b.not()
	}
	return c.and(negated...).not()
}

func (c *circuit) implies(a, b bit) bit { return c.or(a.not(), b) }

func (c *circuit) atLeast(n int, inputs []bit) bit {
	switch {
	case n == 0:
		return yes
	case n > len(inputs):
		return no
	}
	return c.or(c.and(inputs[0], c.atLeast(n-1, inputs[1:])), c.atLeast(n, inputs[1:]))
}

func (c *circuit) set(b bit, level, reason int) {
	c.trail, c.isTrue[b], c.levels[b/2], c.reasons[b/2] = append(c.trail, b), true, level, reason
}

// examine sets the last open bit of a clause, and reports whether the clause is false.
func (c *circuit) examine(clause, level int) bool {
	open, last := 0, no
	for _, b := range c.clauses[clause] {
		if c.isTrue[b] {
			return false
		} else if !c.isTrue[b.not()] {
			open, last = open+1, b
		}
	}
	if open == 1 {
		c.set(last, level, clause)
	}
	return open == 0
}

// allows reports whether the clauses can hold together with goal.
func (c *circuit) allows(goal bit) bool {
	c.trail, c.isTrue = nil, make([]bool, len(c.mentions))
	c.levels, c.reasons = make([]int, len(c.mentions)/2), make([]int, len(c.mentions)/2)
	for clause := range c.clauses {
		if c.examine(clause, 0) {
			return false
		}
	}
	level, next := 0, 0
	for {
		conflict := -1
		for ; conflict < 0 && next < len(c.trail); next++ {
			for _, clause := range c.mentions[c.trail[next].not()] {
				if c.examine(clause, level) {
					conflict = clause
					break
				}
			}
		}
		switch {
		case conflict >= 0 && level == 0, conflict < 0 && c.isTrue[goal.not()]:
			return false
		case conflict >= 0:
			level = c.learn(conflict, level)
			next = len(c.trail)
			c.examine(len(c.clauses)-1, level)
			continue
		}
		choice := goal
		for b := no; c.isTrue[choice] || c.isTrue[choice.not()]; b += 2 {
			if choice = b; int(b) >= len(c.isTrue) {
				return true
			}
		}
		level++
		c.set(choice, level, -1)
	}
}

// learn adds the clause of the first unique implication point, and goes back to the level that it returns.
func (c *circuit) learn(conflict, level int) (back int) {
	involved := map[bit]bool{}
	var learned []bit
	open, at := 0, len(c.trail)
	for clause := conflict; ; clause = c.reasons[c.trail[at]/2] {
		for _, b := range c.clauses[clause] {
			if involved[b|1] {
				continue
			}
			if involved[b|1] = true; c.levels[b/2] == level {
				open++
			} else {
				learned, back = append(learned, b), max(back, c.levels[b/2])
			}
		}
		for at--; !involved[c.trail[at]|1]; {
			at--
		}
		if open--; open == 0 {
			break
		}
	}
	c.require(append(learned, c.trail[at].not())...)
	for len(c.trail) > 0 && c.levels[c.trail[len(c.trail)-1]/2] > back {
		c.isTrue[c.trail[len(c.trail)-1]], c.trail = false, c.trail[:len(c.trail)-1]
	}
	return back
}
