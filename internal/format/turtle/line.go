package turtle

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// line parses one statement of N-Triples or N-Quads, up to its line end.
func (p *parser) line() bool {
	s := p.lineNode("expected an IRI or a blank node as the subject")
	if s == nil {
		return false
	}
	if p.skipBlanks() != '<' {
		return p.unexpectedInLine("expected an IRI as the predicate")
	}
	predicate := p.iriRef()
	if predicate == nil {
		return false
	}
	var o []byte
	if p.skipBlanks() == '"' {
		o = p.lineLiteral()
	} else {
		o = p.lineNode("expected an IRI, a blank node or a quoted literal as the object")
	}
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
		return p.withDatatype(text, p.iriRef())
	}
	return text
}

// lineClose parses the dot, and checks that only a comment follows on the line.
func (p *parser) lineClose() bool {
	if p.skipBlanks() != '.' {
		return p.unexpectedInLine("expected '.'")
	}
	p.pos++
	if c := p.skipBlanks(); !isEOL(c) && c != '#' && (p.pos < len(p.buf) || !p.final) {
		return p.fail(p.pos, "expected the end of the line")
	}
	return true
}

// unexpectedInLine fails, with advice if the text is what Turtle would have.
func (p *parser) unexpectedInLine(expected string) bool {
	rest := p.buf[p.pos:]
	word := lex.PrefixLen(rest)
	if strings.IndexByte("@;,[", p.peek()) >= 0 || p.at(p.pos+word) == ':' || isKeyword(rest[:word], "prefix") {
		expected += "; if this is Turtle, use the format ttl"
	}
	return p.fail(p.pos, expected)
}
