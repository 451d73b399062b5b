package regex

import (
	"slices"
	"unicode/utf8"
)

type opcode uint8

const (
	opAccept    opcode = iota
	opText             // match text
	opSpan             // match node.least to node.most characters of set
	opFork             // go to next, and failing that to alt
	opSave             // store the offset in register
	opAssert           // test node.assertion
	opReference        // match what node.group captured
	opEnterLoop        // set the count in register to 0
	opLoop             // go round again at alt, or leave at next, as node and the count allow
	opIterate          // raise the count in register, and store the offset in the one after it
)

type instruction struct {
	op        opcode
	next, alt int32
	register  int32
	text      string
	set       *charSet
	node      *node
}

// program is a pattern compiled for the backtracker.
type program struct {
	code      []instruction // the first one accepts
	start     int32
	bounds    int // registers that hold the bounds of the match and its groups
	registers int

	anchored   bool
	firstBytes [256]bool // that a match can start with; all if it can be empty

	regular    bool // it has no back-reference
	multiline  bool // it has an anchor of a line
	emptyLoops bool // it repeats something that can be empty
}

func newProgram(tree *node, groups int) *program {
	p := &program{code: make([]instruction, 1), bounds: 2 * (groups + 1), anchored: tree.isAnchored(), regular: tree.isRegular()}
	p.registers = p.bounds
	p.start = p.compile(tree, 0)
	if p.addFirstBytes(tree) {
		p.allowFirst(0, 0xff)
	}
	clear(p.firstBytes[0x80:0xc0]) // these are within a character
	return p
}

// addFirstBytes reports whether what follows n may also give the first byte.
func (p *program) addFirstBytes(n *node) (passable bool) {
	switch n.kind {
	case charNode:
		for _, r := range n.set.ranges {
			if p.allowFirst(r.low, min(r.high, 0x7f)); r.high > 0x7f {
				p.allowFirst(0xc0, 0xff)
				break
			}
		}
		return false
	case choiceNode:
		for _, sub := range n.subs {
			passable = p.addFirstBytes(sub) || passable
		}
		return passable
	}
	// A reference that comes first repeats a group that was empty.
	return all(n.subs, p.addFirstBytes) || n.kind == repeatNode && n.least == 0
}

func (p *program) allowFirst(low, high rune) {
	for c := low; c <= high; c++ {
		p.firstBytes[c] = true
	}
}

func (p *program) add(in instruction) int32 {
	p.code = append(p.code, in)
	return int32(len(p.code) - 1)
}

// once is the count of a character that is not repeated.
var once = &node{least: 1, most: 1}

// compile returns the instruction that matches n and goes on to next.
func (p *program) compile(n *node, next int32) int32 {
	switch n.kind {
	case charNode:
		return p.add(instruction{op: opSpan, set: n.set, node: once, next: next})
	case assertionNode:
		p.multiline = p.multiline || n.assertion == lineStart || n.assertion == lineEnd
		return p.add(instruction{op: opAssert, node: n, next: next})
	case referenceNode:
		return p.add(instruction{op: opReference, node: n, next: next})
	case groupNode:
		end := p.add(instruction{op: opSave, register: int32(2*n.group + 1), next: next})
		return p.add(instruction{op: opSave, register: int32(2 * n.group), next: p.compile(n.subs[0], end)})
	case choiceNode:
		last := len(n.subs) - 1
		entry := p.compile(n.subs[last], next)
		for _, sub := range slices.Backward(n.subs[:last]) {
			entry = p.add(instruction{op: opFork, next: p.compile(sub, next), alt: entry})
		}
		return entry
	case repeatNode:
		return p.repeat(n, next)
	}
	return p.sequence(n.subs, next)
}

// sequence makes one instruction of each run of plain characters.
func (p *program) sequence(parts []*node, next int32) int32 {
	for len(parts) > 0 {
		var run []rune
		for _, part := range slices.Backward(parts) {
			if part.kind != charNode {
				break
			}
			r, ok := part.set.single()
			if !ok || r == utf8.RuneError {
				break
			}
			run = append(run, r)
		}
		if slices.Reverse(run); run != nil {
			next = p.add(instruction{op: opText, text: string(run), next: next})
		} else {
			next = p.compile(parts[len(parts)-1], next)
		}
		parts = parts[:len(parts)-max(1, len(run))]
	}
	return next
}

func (p *program) repeat(n *node, next int32) int32 {
	body := n.subs[0]
	if body.kind == charNode {
		return p.add(instruction{op: opSpan, set: body.set, node: n, next: next})
	}
	if n.least == 0 && n.most == 1 {
		fork := instruction{op: opFork, next: p.compile(body, next), alt: next}
		if n.reluctant {
			fork.next, fork.alt = fork.alt, fork.next
		}
		return p.add(fork)
	}
	p.emptyLoops = p.emptyLoops || n.emptyRounds
	count := int32(p.registers)
	p.registers += 2
	loop := p.add(instruction{op: opLoop, register: count, node: n, next: next})
	iterate := p.add(instruction{op: opIterate, register: count, next: p.compile(body, loop)})
	p.code[loop].alt = iterate
	return p.add(instruction{op: opEnterLoop, register: count, next: loop})
}
