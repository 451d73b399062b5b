package turtle

import (
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// This file has Turtle's ways to speak of a triple:
//
//	<<( s p o )>>         a triple term
//	<< s p o ~ r >>       r, and the triple: r rdf:reifies <<( s p o )>>
//	s p o ~ r {| q z |}   the same triple, besides s p o and r q z
//
// Without "~ r", the reifier r is a new blank node.

var rdfReifies = []byte("<" + vocab.RDFReifies)

// OlderStar starts the message for what only the forerunner of RDF 1.2 allowed.
const OlderStar = "this is the older RDF-star syntax, which RDF 1.2 does not read"

const olderStarLine = OlderStar + ": write <<( s p o )>>, as an object; to read each << s p o >> as a reifier of its triple, use the format ttl"

func (p *parser) lookingAt(token string) bool {
	rest := p.buf[p.pos:]
	return len(rest) >= len(token) && string(rest[:len(token)]) == token
}

func (p *parser) atReifiedTriple() bool { return p.lookingAt("<<") && !p.lookingAt("<<(") }

// misplacedTriple fails at a "<<" where the grammar has none.
func (p *parser) misplacedTriple() {
	switch {
	case p.lookingAt("<<("):
		p.fail(p.pos, "a triple term can only be an object; to say something of it, make it the object of rdf:reifies")
	case p.dialect.byLine():
		p.fail(p.pos, olderStarLine)
	default:
		p.fail(p.pos, "a reified triple cannot stand here")
	}
}

// tripleTerm parses a triple term that lies inside depth others.
func (p *parser) tripleTerm(depth int) []byte {
	if !p.enterTripleTerm(depth) {
		return nil
	}
	mark := len(p.keys)
	s := p.node("expected an IRI or a blank node as the subject of the triple term")
	if s == nil {
		return nil
	}
	p.skipSpace()
	predicate := p.verb()
	if predicate == nil {
		return nil
	}
	o := p.innerObject(depth + 1)
	p.skipSpace()
	return p.leaveTripleTerm(mark, s, predicate, o)
}

func (p *parser) enterTripleTerm(depth int) bool {
	if depth >= rdf.MaxNesting {
		return p.exceed(TermTooDeep())
	}
	p.pos += len("<<(")
	return true
}

// leaveTripleTerm parses the end of a triple term, whose object is nil if it failed
// to parse. The key replaces those of the parts, from mark on.
func (p *parser) leaveTripleTerm(mark int, s, predicate, o []byte) []byte {
	if o == nil || !p.expectToken(")>>", "expected ')>>' to close the triple term") {
		return nil
	}
	top := len(p.keys)
	p.keys = termkey.AppendTriple(p.keys, s, predicate, o)
	p.keys = append(p.keys[:mark], p.keys[top:]...)
	return p.keys[mark:]
}

func (p *parser) expectToken(token, message string) bool {
	if !p.lookingAt(token) {
		return p.fail(p.pos, message)
	}
	p.pos += len(token)
	return true
}

// node parses an IRI, or a blank node that has no properties.
func (p *parser) node(expected string) []byte {
	switch c := p.skipSpace(); {
	case c == '_':
		return p.blankLabel()
	case c == '[' && !p.dialect.byLine():
		p.pos++
		if !p.expect(']', "expected ']': this blank node can have no properties") {
			return nil
		}
		return p.freshBlank()
	}
	return p.iri(expected)
}

// innerObject parses the object of a triple that lies inside depth triple terms.
func (p *parser) innerObject(depth int) []byte {
	if c := p.skipSpace(); c == '[' {
		return p.node(expectedObject)
	} else if p.lookingAt("<<(") {
		return p.tripleTerm(depth)
	}
	return p.atom()
}

// reifiedTriple parses "<< s p o >>" and returns its reifier.
func (p *parser) reifiedTriple() []byte {
	if !p.enter() {
		return nil
	}
	p.pos++ // the second '<'
	var s, o []byte
	if p.skipSpace(); p.atReifiedTriple() {
		s = p.reifiedTriple()
	} else {
		s = p.node("expected an IRI, a blank node or a reified triple as the subject of the reified triple")
	}
	if s == nil {
		return nil
	}
	p.skipSpace()
	predicate := p.verb()
	if predicate == nil {
		return nil
	}
	if p.skipSpace(); p.atReifiedTriple() {
		o = p.reifiedTriple()
	} else {
		o = p.innerObject(1)
	}
	if o == nil {
		return nil
	}
	reifier := p.closeReifiedTriple()
	if reifier == nil || !p.reify(reifier, s, predicate, o) {
		return nil
	}
	p.depth--
	return reifier
}

// closeReifiedTriple parses what follows the object, and returns the reifier.
func (p *parser) closeReifiedTriple() (reifier []byte) {
	switch p.skipSpace() {
	case '~':
		reifier = p.reifier()
	case '|':
		p.fail(p.pos, OlderStar+": name the reifier at the end, as in << s p o ~ name >>")
	default:
		reifier = p.freshBlank()
	}
	if p.skipSpace(); reifier == nil || !p.expectToken(">>", "expected '>>' to close the reified triple") {
		return nil
	}
	return reifier
}

// reifier parses a tilde, and the name that may follow it.
func (p *parser) reifier() []byte {
	p.pos++
	c := p.skipSpace()
	if _, isPrefix := p.word(); isPrefix || c == '<' || c == '_' || c == '[' {
		return p.node("expected an IRI or a blank node as the reifier")
	}
	if p.pos == len(p.buf) && !p.final {
		p.fail(p.pos, "") // unsettled: a name may follow
		return nil
	}
	return p.freshBlank()
}

// annotations parses the reifiers and the blocks that follow a triple, and the
// white space after them.
func (p *parser) annotations(s, predicate, o []byte) bool {
	var reifier []byte // the last one, until a block has used it
	for mark := len(p.keys); ; {
		c := p.skipSpace()
		if c != '~' && !p.lookingAt("{|") {
			return true
		}
		if c == '~' || reifier == nil {
			if p.keys = p.keys[:mark]; c == '~' {
				reifier = p.reifier()
			} else {
				reifier = p.freshBlank()
			}
			if reifier == nil || !p.reify(reifier, s, predicate, o) {
				return false
			}
		}
		if c == '{' {
			if !p.annotationBlock(reifier) {
				return false
			}
			reifier = nil
		}
	}
}

func (p *parser) annotationBlock(reifier []byte) bool {
	if !p.enter() {
		return false
	}
	p.pos++ // the bar
	p.skipSpace()
	if !p.properties(reifier) {
		return false
	}
	p.depth--
	return p.expectToken("|}", "expected '|}', ';' or ','")
}

// reify emits the triple that makes a node a reifier.
func (p *parser) reify(reifier, s, predicate, o []byte) bool {
	if Nesting(o) >= rdf.MaxNesting {
		return p.exceed(TermTooDeep())
	}
	mark := len(p.keys)
	p.keys = termkey.AppendTriple(p.keys, s, predicate, o)
	ok := p.emit(reifier, rdfReifies, p.keys[mark:])
	p.keys = p.keys[:mark]
	return ok
}

// Nesting returns how deep triple terms nest in the key of a valid term.
func Nesting(key []byte) (depth int) {
	for ; key[0] == termkey.Triple; depth++ {
		_, _, key = termkey.SplitTriple(key)
	}
	return depth
}
