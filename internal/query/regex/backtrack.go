package regex

import (
	"errors"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	noBudget      = math.MaxInt64
	stepsPerCheck = 1 << 14 // between two looks at the context
)

var errBudget = errors.New("the search has used up its steps")

// backtracker is the state of a depth-first search through a program.
type backtracker struct {
	registers []int
	stack     []choice
	// A step is an instruction, or a character that one has read.
	steps, nextCheck, budget int64
}

type choiceKind uint8

const (
	resume      choiceKind = iota // go to instruction index at the offset at
	restore                       // put at back into register index
	shortenSpan                   // give up a character before at, down to the offset bound
	extendSpan                    // take a character at at, up to bound more of them
)

// choice is something to try, or to undo, when the path taken fails.
type choice struct {
	kind      choiceKind
	index     int32
	at, bound int
}

func (m *Matcher) backtrack(p *program, text string, from int, budget int64) ([]int, error) {
	m.registers = slices.Grow(m.registers[:0], p.registers)[:p.registers]
	for i := range m.registers {
		m.registers[i] = -1 // and a failed attempt restores them
	}
	m.steps, m.budget, m.nextCheck = 0, budget, min(budget, stepsPerCheck)
	for start := from; start <= len(text) && (start == 0 || !p.anchored); start++ {
		if start < len(text) && !p.firstBytes[text[start]] {
			continue
		}
		end, err := m.attempt(p, text, start)
		if err != nil {
			return nil, err
		}
		if end >= 0 {
			m.registers[0], m.registers[1] = start, end
			return m.registers[:p.bounds], nil
		}
	}
	return nil, nil
}

func (m *Matcher) check() error {
	switch m.nextCheck = min(m.budget, m.steps+stepsPerCheck); {
	case m.steps >= m.budget:
		return errBudget
	case len(m.stack) > maxStack:
		return errStack
	}
	return m.cancelled()
}

// attempt returns the end of the best match that starts at an offset, or -1.
func (m *Matcher) attempt(p *program, text string, at int) (end int, err error) {
	m.stack = m.stack[:0]
	for pc := p.start; ; {
		if m.steps++; m.steps >= m.nextCheck {
			if err := m.check(); err != nil {
				return -1, err
			}
		}
		in, ok := &p.code[pc], true
		next := in.next
		switch in.op {
		case opAccept:
			return at, nil
		case opText:
			ok = strings.HasPrefix(text[at:], in.text)
			at += len(in.text)
			m.steps += int64(len(in.text) / 16)
		case opSpan:
			at, ok = m.span(in, pc, text, at)
		case opFork:
			m.push(choice{kind: resume, index: in.alt, at: at})
		case opSave:
			m.set(in.register, at)
		case opAssert:
			ok = in.node.assertion.holdsAt(text, at)
		case opReference:
			at, ok = m.reference(in.node, text, at)
		case opEnterLoop:
			m.set(in.register, 0)
		case opLoop:
			next = m.loop(in, at)
		case opIterate:
			m.set(in.register, m.registers[in.register]+1)
			m.set(in.register+1, at)
		}
		if pc = next; !ok {
			if pc, at = m.retreat(p, text); pc < 0 {
				return -1, nil
			}
		}
	}
}

func (b *backtracker) push(c choice) { b.stack = append(b.stack, c) }

func (b *backtracker) set(register int32, value int) {
	b.push(choice{kind: restore, index: register, at: b.registers[register]})
	b.registers[register] = value
}

func (b *backtracker) span(in *instruction, pc int32, text string, at int) (end int, ok bool) {
	n := in.node
	shortest, count := in.set.skip(text, at, n.least)
	b.steps += int64(count)
	switch {
	case count < n.least || n.least == n.most:
		return shortest, count == n.least
	case n.reluctant:
		b.push(choice{kind: extendSpan, index: pc, at: shortest, bound: n.most - n.least})
		return shortest, true
	}
	if end, count = in.set.skip(text, shortest, n.most-n.least); count > 0 {
		b.push(choice{kind: shortenSpan, index: pc, at: end, bound: shortest})
	}
	b.steps += int64(count)
	return end, true
}

// loop returns the instruction to go on with. A round that matched nothing ends
// the loop, which would otherwise never end.
func (b *backtracker) loop(in *instruction, at int) int32 {
	count, roundStart := b.registers[in.register], b.registers[in.register+1]
	switch n := in.node; {
	case count < n.least:
		return in.alt
	case count == n.most || count > 0 && at == roundStart:
		return in.next
	case n.reluctant:
		b.push(choice{kind: resume, index: in.alt, at: at})
		return in.next
	}
	b.push(choice{kind: resume, index: in.next, at: at})
	return in.alt
}

// reference matches a back-reference. As XPath says, one to a group that took no
// part matches the empty string.
func (b *backtracker) reference(n *node, text string, at int) (end int, ok bool) {
	start := b.registers[2*n.group]
	if start < 0 {
		return at, true
	}
	captured := text[start:b.registers[2*n.group+1]]
	if !n.ignoreCase {
		b.steps += int64(len(captured) / 16)
		return at + len(captured), strings.HasPrefix(text[at:], captured)
	}
	for _, want := range captured {
		r, size := utf8.DecodeRuneInString(text[at:])
		if b.steps++; size == 0 || !sameButForCase(r, want) {
			return at, false
		}
		at += size
	}
	return at, true
}

func sameButForCase(a, b rune) bool {
	for variant := a; variant != b; {
		if variant = unicode.SimpleFold(variant); variant == a {
			return false
		}
	}
	return true
}

// retreat takes the latest choice that is still open; pc is -1 if there is none.
func (b *backtracker) retreat(p *program, text string) (pc int32, at int) {
	for len(b.stack) > 0 {
		top := len(b.stack) - 1
		c := &b.stack[top]
		switch c.kind {
		case resume:
			b.stack = b.stack[:top]
			return c.index, c.at
		case restore:
			b.registers[c.index] = c.at
		case shortenSpan:
			if next := p.code[c.index].next; c.shorten(text, &p.code[next]) {
				return next, c.at
			}
		case extendSpan:
			in := &p.code[c.index]
			if end, count := in.set.skip(text, c.at, min(c.bound, 1)); count > 0 {
				c.at, c.bound = end, c.bound-1
				return in.next, end
			}
		}
		b.stack = b.stack[:top]
	}
	return -1, 0
}

// shorten moves the end of a span back to where the instruction after it may match.
func (c *choice) shorten(text string, following *instruction) bool {
	span := text[c.bound:c.at]
	if following.op == opText {
		i := strings.LastIndexByte(span, following.text[0])
		c.at = c.bound + i
		return i >= 0
	}
	_, size := utf8.DecodeLastRuneInString(span)
	c.at -= size
	return size > 0
}
