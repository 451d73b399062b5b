package regex

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"
)

// maxDFABytes bounds the automata of one Matcher. Beyond it they start afresh, so
// at worst a character costs one step of the NFA.
const maxDFABytes = 4 << 20

// What a transition holds, if not the offset of a state's row.
const (
	unknown  = 0
	accepted = -1
	rejected = -2
)

// dfa is the subset automaton of an nfa, as far as the texts have needed it.
type dfa struct {
	*nfa
	// table has a row for each state: a transition for each class and one for the
	// end of the text. Row 0 is not used, and row 1 is the start.
	table []int32
	width int32
	// A state's key is the neighbour before it and then the NFA states that the
	// last character led to, two bytes each.
	keys []string
	rows map[string]int32

	seen           []bool
	pending, found []int32
	key            []byte
}

type dfaCache struct {
	byRegexp map[*Regexp]*dfa
	last     *Regexp
	lastDFA  *dfa
	bytes    int
}

// get returns nil if re has no automaton.
func (c *dfaCache) get(re *Regexp) *dfa {
	if re == c.last {
		return c.lastDFA
	}
	d := c.byRegexp[re]
	if a := re.nfa(); d == nil && a != nil {
		if c.byRegexp == nil || c.bytes > maxDFABytes {
			c.byRegexp, c.bytes = map[*Regexp]*dfa{}, 0
		}
		d = &dfa{nfa: a, width: int32(len(a.samples) + 1), seen: make([]bool, len(a.states))}
		d.reset()
		c.byRegexp[re] = d
		c.bytes += 2*len(a.low) + 6*len(a.starts) + 32*len(a.states) // which the entry keeps alive
	}
	c.last, c.lastDFA = re, d
	return d
}

func (d *dfa) reset() {
	d.table, d.keys, d.rows = make([]int32, d.width), []string{""}, map[string]int32{}
	d.add(string([]byte{byte(edge)}))
}

func (d *dfa) add(key string) (row int32) {
	row = int32(len(d.table))
	d.table, d.keys = append(d.table, make([]int32, d.width)...), append(d.keys, key)
	d.rows[key] = row
	return row
}

func (m *Matcher) runDFA(d *dfa, text string) (bool, error) {
	table, row := d.table, d.width
	for at := 0; ; {
		var class int32
		switch {
		case at == len(text):
			class = d.width - 1
		case text[at] < utf8.RuneSelf:
			class = int32(d.low[text[at]])
			at++
		default:
			r, size := utf8.DecodeRuneInString(text[at:])
			class = int32(d.classOf(r))
			at += size
		}
		next := table[row+class]
		if next <= 0 {
			if next == unknown {
				if err := m.cancelled(); err != nil {
					return false, err
				}
				next = m.dfas.transition(d, row, class)
				table = d.table
			}
			if next < 0 {
				return next == accepted, nil
			}
		}
		row = next
	}
}

// transition computes and stores where a class leads from a row.
func (c *dfaCache) transition(d *dfa, row, class int32) int32 {
	next := d.step(d.keys[row/d.width], class)
	if next == unknown {
		next = d.rows[string(d.key)]
	}
	if next == unknown {
		const perState = 64 // in the map and the list of keys
		if c.bytes += 4*int(d.width) + len(d.key) + perState; c.bytes > maxDFABytes {
			clear(c.byRegexp)
			c.byRegexp[c.last], c.bytes = d, 0
			d.reset()
			return d.add(string(d.key))
		}
		next = d.add(string(d.key))
	}
	d.table[row+class] = next
	return next
}

// step returns accepted or rejected, or else leaves the next state's key in d.key.
// Forks and assertions are followed only now, when the next character is known.
func (d *dfa) step(key string, class int32) int32 {
	before, after, r := neighbour(key[0]), edge, rune(-1)
	if class < d.width-1 {
		if r, after = d.samples[class], otherChar; d.looksAround {
			after = neighbourOf(r)
		}
	}
	d.pending, d.found = append(d.pending[:0], d.start), d.found[:0] // a match may start anywhere
	for i := 1; i < len(key); i += 2 {
		d.pending = append(d.pending, int32(key[i])|int32(key[i+1])<<8)
	}
	clear(d.seen)
	for i := 0; i < len(d.pending); i++ {
		index := d.pending[i]
		if index == 0 {
			return accepted
		}
		if d.seen[index] {
			continue
		}
		d.seen[index] = true
		switch s := &d.states[index]; {
		case s.kind == choiceNode:
			d.pending = append(d.pending, s.next, s.alt)
		case s.kind == assertionNode && s.assertion.holds(before, after):
			d.pending = append(d.pending, s.next)
		case s.kind == charNode && s.set.has(r):
			d.found = append(d.found, s.next)
		}
	}
	if after == edge || d.anchored && len(d.found) == 0 {
		return rejected
	}
	slices.Sort(d.found)
	d.key = append(d.key[:0], byte(after))
	for _, index := range slices.Compact(d.found) {
		d.key = binary.LittleEndian.AppendUint16(d.key, uint16(index))
	}
	return unknown
}
