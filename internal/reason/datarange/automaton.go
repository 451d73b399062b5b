package datarange

import (
	"encoding/binary"
	"slices"
	"sort"
	"unicode"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/regex"
)

// maxTransitions bounds the automaton of a pattern, or of several combined.
const maxTransitions = 1 << 20

var errLargeAutomaton = &errs.LimitError{Limit: "pattern facet automaton", Max: maxTransitions, Unit: "transitions"}

// automaton is a complete deterministic automaton that starts in state 0. The
// nil automaton accepts nothing.
type automaton struct{ states []state }

type state struct {
	accepts bool
	moves   []move // in order; the last one ends at unicode.MaxRune
}

// move is a transition on the characters after those of the move before, up to high.
type move struct {
	high rune
	to   int
}

var anyText = &automaton{[]state{{true, []move{{unicode.MaxRune, 0}}}}}

func (s *state) addMove(high rune, to int) {
	if last := len(s.moves) - 1; last >= 0 && s.moves[last].to == to {
		s.moves[last].high = high
	} else {
		s.moves = append(s.moves, move{high, to})
	}
}

func (a *automaton) accepts(text string) bool {
	if a == nil || a == anyText {
		return a != nil
	}
	at := &a.states[0]
	for _, r := range text {
		at = &a.states[at.moves[sort.Search(len(at.moves), func(i int) bool { return at.moves[i].high >= r })].to]
	}
	return at.accepts
}

// compilePattern makes a pattern facet deterministic by the subset construction.
func compilePattern(pattern string) (*automaton, error) {
	nfa, start, err := regex.SchemaAutomaton(pattern)
	if err != nil {
		return nil, err
	}
	var subsets [][]int
	numbers, work := map[string]int{}, 0
	number := func(seeds []int) int {
		subset := freeClosure(nfa, seeds)
		work += len(subset) + 1
		var key []byte
		for _, s := range subset {
			key = binary.AppendUvarint(key, uint64(s))
		}
		n, ok := numbers[string(key)]
		if !ok {
			n, subsets = len(subsets), append(subsets, subset)
			numbers[string(key)] = n
		}
		return n
	}
	number([]int{start})
	a := &automaton{}
	for i := 0; i < len(subsets); i++ {
		subset := subsets[i]
		s := state{accepts: slices.Contains(subset, 0)}
		for _, high := range boundaries(nfa, subset) {
			var seeds []int
			for _, from := range subset {
				chars := nfa[from].Chars
				if j := sort.Search(len(chars), func(j int) bool { return chars[j].High >= high }); j < len(chars) && chars[j].Low <= high {
					seeds = append(seeds, nfa[from].Next...)
				}
			}
			if s.addMove(high, number(seeds)); work > maxTransitions {
				return nil, errLargeAutomaton
			}
		}
		a.states = append(a.states, s)
	}
	return a.simplified(), nil
}

// freeClosure returns the states, other than free ones, that seeds reach on no input.
func freeClosure(nfa []regex.State, seeds []int) (subset []int) {
	seen := map[int]bool{}
	for len(seeds) > 0 {
		s := seeds[len(seeds)-1]
		switch seeds = seeds[:len(seeds)-1]; {
		case seen[s]:
		case nfa[s].Free:
			seeds = append(seeds, nfa[s].Next...)
		default:
			subset = append(subset, s)
		}
		seen[s] = true
	}
	slices.Sort(subset)
	return subset
}

// boundaries returns the last character of each range that the states of subset treat alike.
func boundaries(nfa []regex.State, subset []int) []rune {
	highs := []rune{unicode.MaxRune}
	for _, s := range subset {
		for _, r := range nfa[s].Chars {
			highs = append(highs, max(r.Low-1, 0), r.High)
		}
	}
	slices.Sort(highs)
	return slices.Compact(highs)
}

// simplified returns nil or anyText in place of an automaton that equals one.
func (a *automaton) simplified() *automaton {
	switch {
	case slices.ContainsFunc(a.states, func(s state) bool { return s.accepts != a.states[0].accepts }):
		return a
	case a.states[0].accepts:
		return anyText
	}
	return nil
}

// product returns the automaton for op of the languages of a and b.
func product(a, b *automaton, op operation) (*automaton, error) {
	switch {
	case a == nil && !op.holds(false, true), b == nil && !op.holds(true, false), op == difference && (a == b || b == anyText):
		return nil, nil
	case a == nil, a == b, op == intersection && a == anyText, op == union && b == anyText:
		return b, nil
	case b == nil, op == intersection && b == anyText, op == union && a == anyText:
		return a, nil
	}
	pairs, numbers := [][2]int{{}}, map[[2]int]int{{}: 0}
	out, transitions := &automaton{}, 0
	for n := 0; n < len(pairs); n++ {
		left, right := a.states[pairs[n][0]], b.states[pairs[n][1]]
		s := state{accepts: op.holds(left.accepts, right.accepts)}
		for i, j := 0, 0; i < len(left.moves); {
			l, r := left.moves[i], right.moves[j]
			pair := [2]int{l.to, r.to}
			to, ok := numbers[pair]
			if !ok {
				to, pairs = len(pairs), append(pairs, pair)
				numbers[pair] = to
			}
			s.addMove(min(l.high, r.high), to)
			if l.high <= r.high {
				i++
			}
			if r.high <= l.high {
				j++
			}
		}
		if transitions += len(s.moves); transitions > maxTransitions {
			return nil, errLargeAutomaton
		}
		out.states = append(out.states, s)
	}
	return out.simplified(), nil
}
