package regex

import (
	"fmt"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

type flags struct{ ignoreCase, dotAll, multiline, extended bool }

// set turns one of the flags i, s, m and x on or off, and reports whether letter is one.
func (f *flags) set(letter rune, on bool) bool {
	switch letter {
	case 'i':
		f.ignoreCase = on
	case 's':
		f.dotAll = on
	case 'm':
		f.multiline = on
	case 'x':
		f.extended = on
	default:
		return false
	}
	return true
}

// parser reads a pattern by recursive descent. After an error its results mean
// nothing.
type parser struct {
	flags
	pattern, rest string
	closed        []bool // for each group so far, whether its ")" has been read
	literals      map[literalKey]*node
	depth, spent  int
	err           error
}

type literalKey struct {
	r          rune
	ignoreCase bool
}

func parse(pattern, letters string) (tree *node, groups int, err error) {
	p := parser{pattern: pattern, rest: pattern, literals: map[literalKey]*node{}}
	for _, letter := range letters {
		if !p.set(letter, true) && letter != 'q' {
			return nil, 0, ErrInvalid
		}
	}
	if len(pattern) > maxPattern {
		return nil, 0, errLong
	}
	if strings.Contains(letters, "q") {
		tree = &node{kind: sequenceNode}
		for _, r := range pattern {
			tree.subs = append(tree.subs, p.literal(r))
		}
		return tree, 0, nil
	}
	if tree = p.choice(); p.peek() != endOfPattern {
		p.fail(ErrInvalid)
	}
	return tree, len(p.closed), p.err
}

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

const endOfPattern = -1

func (p *parser) peek() rune {
	if p.extended {
		p.rest = strings.TrimLeft(p.rest, " \t\n\r")
	}
	if p.rest == "" || p.err != nil {
		return endOfPattern
	}
	r, _ := utf8.DecodeRuneInString(p.rest)
	return r
}

func (p *parser) next() rune {
	if p.peek() == endOfPattern {
		p.fail(ErrInvalid)
		return 0
	}
	r, size := utf8.DecodeRuneInString(p.rest)
	p.rest = p.rest[size:]
	return r
}

func (p *parser) take(r rune) bool { return p.peek() == r && p.next() == r }

func (p *parser) expect(r rune) {
	if !p.take(r) {
		p.fail(ErrInvalid)
	}
}

func (p *parser) atDigit() bool { return p.peek() >= '0' && p.peek() <= '9' }

// nest enters a group or a class. Its result leaves it and restores the flags.
func (p *parser) nest() (leave func()) {
	outer := p.flags
	if p.depth++; p.depth > maxDepth {
		p.fail(errDeep)
	}
	return func() { p.depth, p.flags = p.depth-1, outer }
}

func (p *parser) choice() *node {
	branches := []*node{p.sequence()}
	for p.take('|') {
		branches = append(branches, p.sequence())
	}
	return joined(choiceNode, branches)
}

func (p *parser) sequence() *node {
	var pieces []*node
	for r := p.peek(); r != endOfPattern && r != '|' && r != ')'; r = p.peek() {
		if atom := p.atom(); atom != nil {
			pieces = append(pieces, p.quantified(atom))
		}
	}
	return joined(sequenceNode, pieces)
}

func joined(kind nodeKind, subs []*node) *node {
	if len(subs) == 1 {
		return subs[0]
	}
	return &node{kind: kind, subs: subs}
}

func (p *parser) quantified(atom *node) *node {
	least, most := 0, unbounded
	switch {
	case p.take('*'):
	case p.take('+'):
		least = 1
	case p.take('?'):
		most = 1
	case p.take('{'):
		if least = p.count(); !p.take(',') {
			most = least
		} else if p.atDigit() {
			most = p.count()
		}
		if p.expect('}'); most < least {
			p.fail(ErrInvalid)
		}
	default:
		return atom
	}
	return &node{kind: repeatNode, subs: []*node{atom}, least: least, most: most, reluctant: p.take('?'), emptyRounds: atom.isNullable()}
}

func (p *parser) count() int {
	if !p.atDigit() {
		p.fail(ErrInvalid)
	}
	var n int64
	for p.atDigit() {
		n = min(n*10+int64(p.next()-'0'), unbounded)
	}
	return int(n)
}

// atom returns nil for what only sets flags.
func (p *parser) atom() *node {
	switch r := p.next(); r {
	case '.':
		if p.dotAll {
			return &node{set: anyChar}
		}
		return &node{set: notLineEnd}
	case '^':
		return p.anchor(textStart, lineStart)
	case '$':
		return p.anchor(textEnd, lineEnd)
	case '[':
		return &node{set: p.class()}
	case '(':
		return p.group()
	case '\\':
		return p.escaped()
	case '*', '+', '?', '{':
		p.fail(ErrInvalid)
		return nil
	default:
		return p.literal(r)
	}
}

func (p *parser) anchor(ofText, ofLine assertion) *node {
	if p.multiline {
		return &node{kind: assertionNode, assertion: ofLine}
	}
	return &node{kind: assertionNode, assertion: ofText}
}

func (p *parser) literal(r rune) *node {
	key := literalKey{r, p.ignoreCase}
	if r < utf8.RuneSelf {
		return asciiLiterals()[key]
	}
	if p.literals[key] == nil {
		p.literals[key] = key.node()
	}
	return p.literals[key]
}

func (k literalKey) node() *node {
	ranges := []charRange{{k.r, k.r}}
	if k.ignoreCase {
		ranges = appendCaseVariants(ranges, ranges[0])
	}
	return &node{set: newCharSet(ranges...)}
}

// asciiLiterals is shared by all patterns, since a query may compile one for each row.
var asciiLiterals = sync.OnceValue(func() map[literalKey]*node {
	nodes := map[literalKey]*node{}
	for r := range rune(utf8.RuneSelf) {
		for _, key := range []literalKey{{r, false}, {r, true}} {
			nodes[key] = key.node()
		}
	}
	return nodes
})

// group reads what follows a "(".
func (p *parser) group() *node {
	inner, number := p.flags, 0
	if !p.take('?') {
		p.closed = append(p.closed, false)
		number = len(p.closed)
	} else if inner = p.inlineFlags(); p.take(')') {
		p.flags = inner // to the end of the enclosing group
		return nil
	} else {
		p.expect(':')
	}
	defer p.nest()()
	p.flags = inner
	body := p.choice()
	if p.expect(')'); number == 0 {
		return body
	}
	p.closed[number-1] = true
	return &node{kind: groupNode, group: number, subs: []*node{body}}
}

// inlineFlags reads the flags after "(?", as Java and Perl write them.
func (p *parser) inlineFlags() flags {
	f, on := p.flags, true
	if p.peek() == ')' {
		p.fail(ErrInvalid)
	}
	for p.err == nil && p.peek() != ':' && p.peek() != ')' {
		switch r := p.next(); {
		case r == '-' && on:
			on = false
		case r == 'u': // Java's flag for what i always does here
		case !f.set(r, on):
			p.fail(&errs.SyntaxError{
				Text:    fmt.Sprintf("%.60s", p.pattern),
				Message: `regular expressions do not support look-around or named groups: "(?" takes only ":" and the flags i, s, m and x`,
			})
		}
	}
	return f
}

// escaped reads what follows a backslash outside a class.
func (p *parser) escaped() *node {
	switch {
	case p.take('b'):
		return &node{kind: assertionNode, assertion: wordBoundary}
	case p.take('B'):
		return &node{kind: assertionNode, assertion: notWordBoundary}
	case p.atDigit():
		return p.reference()
	}
	r, set := p.escape()
	if set != nil {
		return &node{set: set}
	}
	return p.literal(r)
}

// reference reads a back-reference. A further digit belongs to it only if so
// many groups have been opened.
func (p *parser) reference() *node {
	group := int(p.next() - '0')
	for group > 0 && p.atDigit() && group*10+int(p.peek()-'0') <= len(p.closed) {
		group = group*10 + int(p.next()-'0')
	}
	if group == 0 || group > len(p.closed) || !p.closed[group-1] {
		p.fail(ErrInvalid)
	}
	return &node{kind: referenceNode, group: group, ignoreCase: p.ignoreCase}
}
