package xmlread

import (
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// Entities and default attributes together may add expansionAllowance bytes, and
// expansionRatio more for each byte of the document read so far.
const (
	expansionAllowance = 16 << 20
	expansionRatio     = 20
	maxEntityDepth     = 64
)

// entity is a general or a parameter entity. It is expanded by reading its text
// in place of the reference, so one that is never used costs nothing.
type entity struct {
	reference string // &name; or %name;
	text      []byte
	external  bool
	open      bool // it is being read
}

var predefined = map[string]byte{"lt": '<', "gt": '>', "amp": '&', "apos": '\'', "quot": '"'}

// reference reads the reference at the cursor. It appends the character that it
// stands for, or moves the cursor into its entity.
func (r *Reader) reference(dst []byte) []byte {
	if r.sees("&#") {
		return r.character(dst)
	}
	name := r.referenceName()
	if c, ok := predefined[name]; ok {
		return append(dst, c)
	}
	e := r.dtd.general[name]
	switch {
	case e == nil && r.dtd.incomplete:
		r.failAtReference("the entity &" + name + "; is not declared, or only in or after an external DTD, and those are never read")
	case e == nil:
		r.failAtReference("the entity &" + name + "; is not declared")
	case e.external:
		r.failAtReference(e.reference + " is an external entity, and those are never read")
	default:
		r.enterEntity(e)
	}
	return dst
}

// referenceName passes a reference to an entity, and returns the name in it.
func (r *Reader) referenceName() string {
	r.referenceAt = r.pos
	sign := r.buf[r.pos]
	r.pos++
	name := r.nameChars()
	if first, _ := utf8.DecodeRune(name); len(name) > 0 && (first == ':' || lex.IsNameStart(first)) && r.accept(";") {
		return string(name)
	}
	escape := "&amp;"
	if sign == '%' {
		escape = "&#37;"
	}
	r.failAtReference(fmt.Sprintf("expected a name and ';' after '%c'; the character itself is written %s", sign, escape))
	return ""
}

func (r *Reader) failAtReference(message string) {
	r.pos = r.referenceAt
	r.fail(message)
}

// character reads a character reference, and appends its character.
func (r *Reader) character(dst []byte) []byte {
	r.referenceAt = r.pos
	r.pos += len("&#")
	base := 10
	if r.accept("x") {
		base = 16
	}
	start := r.pos
	for lex.IsHex(r.peek()) {
		r.pos++
	}
	code, err := strconv.ParseUint(string(r.buf[start:r.pos]), base, 31)
	if err != nil || !r.accept(";") {
		r.failAtReference("expected a character reference, such as &#233; or &#xE9;")
	} else if !r.source.allowsReference(rune(code)) {
		r.failAtReference(fmt.Sprintf("this version of XML does not allow the character %U", code))
	}
	return utf8.AppendRune(dst, rune(code))
}

func (r *Reader) enterEntity(e *entity) {
	if e.open {
		r.failAtReference("entities refer to each other in a cycle")
	}
	if len(r.outer) == maxEntityDepth {
		r.exceed(&errs.LimitError{Limit: "entity nesting", Max: maxEntityDepth, Unit: "levels"})
	}
	if r.spend(len(e.text)); r.err == nil {
		e.open, r.outer = true, append(r.outer, r.cursor)
		r.cursor = cursor{buf: e.text, entity: e, depth: len(r.open)}
	}
}

// leaveEntity goes back to the text after the reference.
func (r *Reader) leaveEntity() {
	if len(r.open) > r.depth {
		r.expected("</" + r.open[len(r.open)-1].name.Written + ">")
	}
	last := len(r.outer) - 1
	r.entity.open, r.cursor, r.outer = false, r.outer[last], r.outer[:last]
}

func (r *Reader) spend(size int) {
	budget := expansionAllowance + expansionRatio*r.source.total
	if r.expanded += int64(size); r.expanded > budget {
		r.exceed(&errs.LimitError{Limit: "entity expansion", Max: budget, Unit: "bytes"})
	}
}

// expandedLiteral reads quoted text to the end of scratch. step deals with the
// byte at the cursor, and may enter an entity, in which a quote is only data.
func (r *Reader) expandedLiteral(step func(r *Reader, c byte)) {
	quote, home := r.quote(), len(r.outer)
	for r.err == nil {
		switch c := r.peek(); {
		case len(r.scratch) > turtle.MaxStatement:
			r.exceed(turtle.TooLarge())
		case c == 0 && len(r.outer) > home:
			r.leaveEntity()
		case c == 0:
			r.expected("a closing quote")
		case c == quote && len(r.outer) == home:
			r.pos++
			return
		default:
			step(r, c)
		}
	}
}

// attributeValue reads a value, and normalises it as one of type CDATA.
func (r *Reader) attributeValue() string {
	start := len(r.scratch)
	r.expandedLiteral((*Reader).attributeStep)
	return string(r.scratch[start:])
}

func (r *Reader) attributeStep(c byte) {
	switch {
	case c == '&':
		r.scratch = r.reference(r.scratch)
	case c == '<':
		r.fail("an attribute's value may not hold '<'; write &lt;")
	case lex.IsSpace(c):
		r.scratch, r.pos = append(r.scratch, ' '), r.pos+1
	default:
		end := r.pos + 1
		for end < len(r.buf) && r.buf[end] > '\'' && r.buf[end] != '<' { // quotes, '&' and spaces are below
			end++
		}
		r.scratch, r.pos = append(r.scratch, r.buf[r.pos:end]...), end
	}
}

// entityValue reads the text of an entity. References to characters are replaced
// now, and those to general entities when it is used.
func (r *Reader) entityValue() []byte {
	r.scratch = r.scratch[:0]
	r.expandedLiteral((*Reader).entityValueStep)
	return append([]byte(nil), r.scratch...)
}

func (r *Reader) entityValueStep(c byte) {
	switch start := r.pos; {
	case r.sees("&#"):
		r.scratch = r.character(r.scratch)
	case c == '&':
		r.referenceName()
		r.scratch = append(r.scratch, r.buf[start:r.pos]...)
	case c == '%' && r.entity != nil:
		r.parameterReference()
	case c == '%':
		r.referenceName()
		r.failAtReference("the DOCTYPE may use a parameter entity only between declarations")
	default:
		r.scratch, r.pos = append(r.scratch, c), r.pos+1
	}
}

// parameterReference moves the cursor into a parameter entity, if that can be read.
func (r *Reader) parameterReference() {
	name := r.referenceName()
	switch e := r.dtd.parameters[name]; {
	case e != nil && !e.external:
		r.enterEntity(e)
	case !r.dtd.standalone:
		r.dtd.incomplete, r.dtd.ignoring = true, true
	case e == nil:
		r.failAtReference("the entity %" + name + "; is not declared")
	}
}
