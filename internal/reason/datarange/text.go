package datarange

import (
	"math/big"
	"slices"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/regex"
)

// texts is a set of texts: at each length, those that an automaton accepts.
type texts = line[*automaton]

// alphabet is the characters that the texts of a family are made of.
type alphabet []regex.Range

var (
	xmlChars  = alphabet{{Low: 1, High: 0xD7FF}, {Low: 0xE000, High: 0xFFFD}, {Low: 0x10000, High: 0x10FFFF}}
	byteChars = alphabet{{Low: 0, High: 255}}
)

func (f family) alphabet() alphabet {
	if f == hexBinaries || f == base64Binaries {
		return byteChars
	}
	return xmlChars
}

// maxTextWork bounds the transitions followed to count or list texts. Only a
// pattern together with a very great length comes near it.
const maxTextWork = 1 << 26

var errLongTexts = &errs.LimitError{Limit: "pattern and length facet", Max: maxTextWork, Unit: "steps"}

func textsContain(t texts, text string) bool {
	if len(t.cuts) == 0 {
		return t.piece(0).accepts(text)
	}
	return t.at(big.NewRat(int64(utf8.RuneCountInString(text)), 1)).accepts(text)
}

func combineTexts(a, b texts, op operation) (out texts, err error) {
	out = overlay(a, b, func(a, b *automaton) (both *automaton) {
		if err == nil {
			both, err = product(a, b, op)
		}
		return both
	})
	return out, err
}

// lengths returns the least and greatest length of a piece, up to Many.
func lengths(t texts, piece int) (least, most int64) {
	clamp := func(n *big.Int, unbounded int64) int64 {
		switch {
		case n == nil:
			return unbounded
		case n.IsInt64():
			return min(n.Int64(), Many)
		}
		return Many
	}
	first, last := wholeBounds(t.bounds(piece))
	return max(clamp(first, 0), 0), clamp(last, Many)
}

// arc is a transition on characters of an alphabet.
type arc struct {
	from, to int
	chars    regex.Range
}

// liveArcs returns the transitions of a, in order, that can lead to acceptance.
func (a *automaton) liveArcs(chars alphabet) (arcs []arc) {
	into := make([][]int, len(a.states))
	live := make([]bool, len(a.states))
	var found []int
	for from, s := range a.states {
		if live[from] = s.accepts; s.accepts {
			found = append(found, from)
		}
		low := rune(0)
		for _, m := range s.moves {
			for _, r := range chars {
				if shared := (regex.Range{Low: max(low, r.Low), High: min(m.high, r.High)}); shared.Low <= shared.High {
					arcs, into[m.to] = append(arcs, arc{from, m.to, shared}), append(into[m.to], from)
				}
			}
			low = m.high + 1
		}
	}
	for i := 0; i < len(found); i++ {
		for _, from := range into[found[i]] {
			if !live[from] {
				live[from], found = true, append(found, from)
			}
		}
	}
	return slices.DeleteFunc(arcs, func(t arc) bool { return !live[t.to] })
}

func textsSize(t texts, chars alphabet) (size int64, err error) {
	for i, a := range t.pieces {
		if least, most := lengths(t, i); a != nil && least <= most {
			n, err := a.count(chars, least, most)
			if err != nil {
				return 0, err
			}
			size = plus(size, n)
		}
	}
	return size, nil
}

// count returns how many texts of a length from least to most a accepts.
func (a *automaton) count(chars alphabet, least, most int64) (total int64, err error) {
	arcs := a.liveArcs(chars)
	ways, next := make([]int64, len(a.states)), make([]int64, len(a.states))
	ways[0] = 1
	for length := int64(0); length <= most && total < Many; length++ {
		var accepted int64
		for s, n := range ways {
			if a.states[s].accepts {
				accepted = plus(accepted, n)
			}
		}
		clear(next)
		for _, t := range arcs {
			next[t.to] = plus(next[t.to], times(ways[t.from], int64(t.chars.High-t.chars.Low+1)))
		}
		switch {
		case most == Many && length > int64(len(a.states)) && slices.Max(ways) > 0: // on a cycle
			return Many, nil
		case slices.Equal(ways, next):
			if most == Many && accepted > 0 {
				return Many, nil
			}
			return plus(total, times(accepted, most-max(length, least)+1)), nil
		case length*int64(len(arcs)+len(ways)) > maxTextWork:
			return 0, errLongTexts
		case length >= least:
			total = plus(total, accepted)
		}
		ways, next = next, ways
	}
	return total, nil
}

// textValues yields the texts of t, and reports whether yield wants more.
func textValues(t texts, chars alphabet, yield func(string) bool) (more bool, err error) {
	for i, a := range t.pieces {
		if least, most := lengths(t, i); a != nil && least <= most {
			if more, err := a.list(chars, least, most, yield); !more {
				return false, err
			}
		}
	}
	return true, nil
}

func (a *automaton) list(chars alphabet, least, most int64, yield func(string) bool) (more bool, err error) {
	arcs := a.liveArcs(chars)
	// finishes[n][s] is whether n more characters can lead from s to acceptance.
	finishes := [][]bool{make([]bool, len(a.states))}
	for s := range a.states {
		finishes[0][s] = a.states[s].accepts
	}
	var spell func(text []rune, at, left int) bool
	spell = func(text []rune, at, left int) bool {
		if left == 0 {
			return yield(string(text))
		}
		first, _ := slices.BinarySearchFunc(arcs, at, func(t arc, from int) int { return t.from - from })
		for i := first; i < len(arcs) && arcs[i].from == at; i++ {
			for t, r := arcs[i], arcs[i].chars.Low; finishes[left-1][t.to] && r <= t.chars.High; r++ {
				if !spell(append(text, r), t.to, left-1) {
					return false
				}
			}
		}
		return true
	}
	// Accepted lengths are never further apart than there are states.
	for length, gap := 0, 0; int64(length) <= most && gap <= len(a.states); length++ {
		if gap++; finishes[length][0] {
			if gap = 0; int64(length) >= least && !spell(make([]rune, 0, length), 0, length) {
				return false, nil
			}
		}
		if length*(len(arcs)+len(a.states)+64) > maxTextWork {
			return false, errLongTexts
		}
		before := make([]bool, len(a.states))
		for _, t := range arcs {
			before[t.from] = before[t.from] || finishes[length][t.to]
		}
		finishes = append(finishes, before)
	}
	return true, nil
}
