package turtle

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// line parses one statement of N-Triples or N-Quads, up to its line end.
func (p *parser) line() bool {
	var s []byte
	switch c := p.peek(); {
	case c == '<':
		s = p.iriRef()
	case p.lookingAt("VERSION"):
		return p.versionLine()
	default:
		s = p.lineNode(expectedLineSubject)
	}
	if s == nil {
		return false
	}
	if p.skipBlanks() != '<' {
		return p.unexpectedInLine(expectedLinePredicate)
	}
	predicate := p.iriRef()
	if predicate == nil {
		return false
	}
	o := p.lineObject(0)
	if o == nil {
		return false
	}
	g := p.g
	if c := p.skipBlanks(); c == '<' || c == '_' {
		if p.dialect == NTriples {
			return p.fail(p.pos, "expected '.'; if this is a graph name, use the format nq")
		}
		if g = p.lineNode("expected a graph name"); g == nil {
			return false
		}
	}
	if !p.lineClose() {
		return false
	}
	p.err = p.sink.Quad(s, predicate, o, g)
	return p.err == nil
}

// lineObject parses an object that lies inside depth triple terms.
func (p *parser) lineObject(depth int) []byte {
	switch c := p.skipBlanks(); {
	case c == '"':
		return p.lineLiteral()
	case c != '<':
		return p.lineNode("expected an IRI, a blank node or a quoted literal as the object")
	case p.lookingAt("<<("):
		return p.lineTripleTerm(depth)
	}
	return p.iriRef()
}

func (p *parser) lineTripleTerm(depth int) []byte {
	if !p.enterTripleTerm(depth) {
		return nil
	}
	mark := len(p.keys)
	p.skipBlanks()
	s := p.lineNode(expectedLineSubject)
	if s == nil || p.skipBlanks() != '<' && !p.unexpectedInLine(expectedLinePredicate) {
		return nil
	}
	predicate := p.iriRef()
	if predicate == nil {
		return nil
	}
	o := p.lineObject(depth + 1)
	p.skipBlanks()
	return p.leaveTripleTerm(mark, s, predicate, o)
}

const (
	expectedLineSubject   = "expected an IRI or a blank node as the subject"
	expectedLinePredicate = "expected an IRI as the predicate"
)

func (p *parser) lineNode(expected string) []byte {
	switch p.peek() {
	case '<':
		return p.iriRef()
	case '_':
		return p.blankLabel()
	}
	p.unexpectedInLine(expected)
	return nil
}

func (p *parser) lineLiteral() []byte {
	text := p.shortString('"')
	if text == nil {
		return nil
	}
	switch p.skipBlanks() {
	case '@':
		return p.withLanguage(text)
	case '^':
		if !p.carets() {
			return nil
		}
		if p.skipBlanks() != '<' {
			p.unexpectedInLine("expected an IRI as the datatype")
			return nil
		}
		start := p.pos
		return p.withDatatype(text, p.iriRef(), start)
	}
	return text
}

// lineClose parses the dot and what follows it.
func (p *parser) lineClose() bool {
	if p.skipBlanks() != '.' {
		return p.unexpectedInLine("expected '.'")
	}
	p.pos++
	return p.peek() == '\n' || p.endOfLine()
}

// endOfLine checks that only a comment follows on the line.
func (p *parser) endOfLine() bool {
	if c := p.skipBlanks(); !isEOL(c) && c != '#' && (p.pos < len(p.buf) || !p.final) {
		return p.fail(p.pos, "expected the end of the line")
	}
	return true
}

// unexpectedInLine fails, with advice if the text is what Turtle would have.
func (p *parser) unexpectedInLine(expected string) bool {
	rest := p.buf[p.pos:]
	word := lex.PrefixLen(rest)
	if strings.IndexByte("@;,[{~", p.peek()) >= 0 || p.at(p.pos+word) == ':' || isKeyword(rest[:word], "prefix") {
		expected += "; if this is Turtle, use the format ttl"
	}
	return p.fail(p.pos, expected)
}
