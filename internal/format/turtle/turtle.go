package turtle

import (
	"math"

	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

var (
	rdfType  = []byte("<" + vocab.RDFType)
	rdfFirst = []byte("<" + vocab.RDFFirst)
	rdfRest  = []byte("<" + vocab.RDFRest)
	rdfNil   = []byte("<" + vocab.RDFNil)
)

// statement parses a directive, a subject with all that is said of it, or the
// opening or closing of a TriG block.
func (p *parser) statement() bool {
	c := p.peek()
	if p.inBlock {
		if c == '}' {
			p.pos++
			p.setBlock(false, "")
			return true
		}
		return p.wholeTriples()
	}
	switch c {
	case '@':
		return p.atDirective()
	case '{':
		return p.openBlock(nil)
	case '<', '_':
		if p.dialect == Mixed && !p.names.declared {
			return p.lineOrTriples()
		}
	case 'p', 'P', 'b', 'B', 'g', 'G', 'v', 'V':
		if word, isPrefix := p.word(); !isPrefix {
			return p.keywordStatement(word)
		}
	}
	return p.wholeTriples()
}

// lineOrTriples parses a statement that may be a line of N-Quads.
func (p *parser) lineOrTriples() bool {
	start := p.pos
	if ok := p.line(); ok || p.err != nil || !p.settled() {
		return ok
	}
	p.pos = p.problem.pos
	quotesTriple := p.atReifiedTriple()
	p.pos = start
	ok := p.wholeTriples()
	if !ok && quotesTriple && p.problem.message == expectedDot {
		p.problem.message += "; if a graph name follows, " + OlderStar
	}
	return ok
}

func (p *parser) keywordStatement(word []byte) bool {
	start := p.pos
	p.pos += len(word)
	switch {
	case isKeyword(word, "prefix"):
		return p.prefixDirective(false)
	case isKeyword(word, "base"):
		return p.baseDirective(false)
	case isKeyword(word, "version"):
		return p.versionDirective(false)
	case isKeyword(word, "graph") && !p.dialect.hasBlocks():
		return p.fail(start, needsTriG)
	case isKeyword(word, "graph"):
		name := p.node("expected a graph name")
		return name != nil && p.openBlock(name)
	}
	return p.fail(start, expectedSubject)
}

const (
	expectedSubject = "expected a subject: an IRI, a prefixed name, a blank node or a list"
	expectedObject  = "expected an IRI, a prefixed name, a blank node or a literal"
	expectedDot     = "expected '.', ';' or ','"
	needsTriG       = "Turtle has no graphs; if this is TriG, use the format trig"
)

func (p *parser) openBlock(name []byte) bool {
	if !p.dialect.hasBlocks() {
		return p.fail(p.pos, needsTriG)
	}
	if !p.expect('{', "expected '{'") {
		return false
	}
	p.setBlock(true, string(name))
	return true
}

// wholeTriples is triples, but where bad statements are skipped it first makes
// a pass that emits nothing, so that no part of one gets out.
func (p *parser) wholeTriples() bool {
	if p.skipping {
		start, inBlock := p.pos, p.inBlock
		p.delivered = math.MaxInt
		ok := p.triples()
		p.emitted, p.delivered = 0, 0
		if !ok || p.inBlock != inBlock {
			return ok
		}
		p.pos, p.keys, p.made = start, p.keys[:0], 0
	}
	return p.triples()
}

func (p *parser) triples() bool {
	var s []byte
	first, described := p.peek(), false
	switch first {
	case '_':
		s = p.blankLabel()
	case '[':
		s = p.freshBlank()
		if !p.bracketed(s) {
			return false
		}
		described = p.emitted > 0
	case '(':
		s = p.collection()
	case '<':
		if described = p.atReifiedTriple(); described {
			s = p.reifiedTriple()
		} else {
			s = p.iriRef()
		}
	default:
		s = p.iri(expectedSubject)
	}
	if s == nil {
		return false
	}
	c := p.skipSpace()
	if c == '{' && !p.inBlock && !described && first != '(' {
		return p.openBlock(s)
	}
	if (!described || c != '.' && c != '}') && !p.properties(s) {
		return false
	}
	return p.inBlock && p.peek() == '}' || p.expect('.', expectedDot)
}

// properties parses a list of predicates with their objects, and the white
// space after it.
func (p *parser) properties(s []byte) bool {
	for mark := len(p.keys); ; p.keys = p.keys[:mark] {
		predicate := p.verb()
		if predicate == nil || !p.objects(s, predicate) {
			return false
		}
		c := p.peek()
		if c != ';' {
			return true
		}
		for c == ';' {
			p.pos++
			c = p.skipSpace()
		}
		if c == '.' || c == ']' || c == '}' || c == '|' {
			return true
		}
	}
}

func (p *parser) verb() []byte {
	if p.peek() == 'a' {
		if word, isPrefix := p.word(); len(word) == 1 && !isPrefix {
			p.pos++
			return rdfType
		}
	}
	return p.iri("expected a predicate: an IRI, a prefixed name or 'a'")
}

func (p *parser) objects(s, predicate []byte) bool {
	for mark := len(p.keys); ; p.keys = p.keys[:mark] {
		o := p.object(s, predicate)
		if o == nil {
			return false
		}
		c := p.skipSpace()
		if c == '~' || c == '{' {
			if !p.annotations(s, predicate, o) {
				return false
			}
			c = p.peek()
		}
		if c != ',' {
			return true
		}
		p.pos++
	}
}

// object parses an object, emits its triple and returns it.
func (p *parser) object(s, predicate []byte) []byte {
	var o []byte
	switch c := p.skipSpace(); {
	case c == '[':
		if o = p.freshBlank(); !p.emit(s, predicate, o) || !p.bracketed(o) {
			return nil
		}
		return o
	case c == '(':
		o = p.collection()
	case c == '<' && p.atReifiedTriple():
		o = p.reifiedTriple()
	default:
		o = p.atom()
	}
	if o == nil || !p.emit(s, predicate, o) {
		return nil
	}
	return o
}

// atom parses a term that stands for no triples of its own.
func (p *parser) atom() []byte {
	switch c := p.peek(); {
	case c == '<':
		if p.lookingAt("<<(") {
			return p.tripleTerm(0)
		}
		return p.iriRef()
	case c == '"' || c == '\'':
		return p.quoted(c)
	case c == '_':
		return p.blankLabel()
	case c <= '9':
		if n, kind := lex.NumberLen(p.buf[p.pos:]); n > 0 {
			return p.bare(n, numberTypes[kind])
		}
	default:
		word, isPrefix := p.word()
		if isPrefix {
			return p.prefixedName(word)
		}
		if string(word) == "true" || string(word) == "false" {
			return p.bare(len(word), vocab.XSDBoolean)
		}
	}
	p.fail(p.pos, expectedObject)
	return nil
}

// bracketed parses what square brackets say of a node.
func (p *parser) bracketed(node []byte) bool {
	if !p.enter() || p.skipSpace() != ']' && !p.properties(node) {
		return false
	}
	p.depth--
	return p.expect(']', "expected ']', ';' or ','")
}

// collection parses a list and returns its head.
func (p *parser) collection() []byte {
	if !p.enter() {
		return nil
	}
	head := p.nextCell()
	mark := len(p.keys)
	for cell := head; p.peek() != ')'; {
		if p.object(cell, rdfFirst) == nil {
			return nil
		}
		next := p.nextCell()
		if p.pos == len(p.buf) {
			p.fail(p.pos, "expected ')' to close the list")
			return nil
		}
		if !p.emit(cell, rdfRest, next) {
			return nil
		}
		p.keys = append(p.keys[:mark], next...)
		cell = p.keys[mark:]
	}
	p.pos++
	p.depth--
	return head
}

// nextCell returns the cell for the list member that comes next, or rdf:nil.
func (p *parser) nextCell() []byte {
	if p.skipSpace() == ')' {
		return rdfNil
	}
	return p.freshBlank()
}

// enter passes an opening bracket.
func (p *parser) enter() bool {
	if p.depth++; p.depth > MaxDepth {
		return p.exceed(TooDeep())
	}
	p.pos++
	return true
}

func (p *parser) expect(c byte, message string) bool {
	if p.skipSpace() != c {
		return p.fail(p.pos, message)
	}
	p.pos++
	return true
}

func (p *parser) emit(s, predicate, o []byte) bool {
	if p.emitted++; p.emitted > p.delivered {
		p.err = p.sink.Quad(s, predicate, o, p.g)
	}
	return p.err == nil
}
