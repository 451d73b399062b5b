package xmlread

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// cursor is a place in the document's text, or in an entity's.
type cursor struct {
	buf         []byte
	pos         int
	entity      *entity // nil for the document
	depth       int     // how many elements were open when the entity began
	referenceAt int     // where in buf the last reference to an entity starts
}

// peek returns the next byte, or 0 at the end of the cursor's text.
func (r *Reader) peek() byte {
	if r.err == nil && (r.pos < len(r.buf) || r.more()) {
		return r.buf[r.pos]
	}
	return 0
}

// sees reports whether s comes next.
func (r *Reader) sees(s string) bool {
	for i := range len(s) {
		if r.pos+i >= len(r.buf) && !r.more() || r.buf[r.pos+i] != s[i] {
			return false
		}
	}
	return r.err == nil
}

// accept passes s if it comes next.
func (r *Reader) accept(s string) bool {
	if !r.sees(s) {
		return false
	}
	r.pos += len(s)
	return true
}

func (r *Reader) expect(s string) {
	if !r.accept(s) {
		r.expected("'" + s + "'")
	}
}

// space passes white space, and reports whether there was any.
func (r *Reader) space() bool {
	start := r.pos
	for lex.IsSpace(r.peek()) {
		r.pos++
	}
	return r.pos > start
}

func (r *Reader) needSpace() {
	if !r.space() {
		r.expected("a space")
	}
}

func (r *Reader) equals() {
	r.space()
	r.expect("=")
	r.space()
}

// until returns the text up to a delimiter, and passes both.
func (r *Reader) until(delimiter string) []byte {
	for from := r.pos; r.err == nil; {
		if i := bytes.Index(r.buf[from:], []byte(delimiter)); i >= 0 {
			text := r.buf[r.pos : from+i]
			r.pos = from + i + len(delimiter)
			return text
		}
		if from = max(from, len(r.buf)-len(delimiter)); !r.more() {
			r.fail("this is never closed by " + delimiter)
		}
	}
	return nil
}

// quote passes an opening quote, and returns it.
func (r *Reader) quote() byte {
	c := r.peek()
	if !isQuote(c) {
		r.expected("a value in quotes")
		return '"'
	}
	r.pos++
	return c
}

func isQuote(c byte) bool { return c == '"' || c == '\'' }

// literal reads quoted text in which nothing is special.
func (r *Reader) literal() []byte { return r.until(string(r.quote())) }

// nameChars passes the characters that a name can hold. Turtle took its own from
// XML, less the colon and the dot.
func (r *Reader) nameChars() []byte {
	start := r.pos
	for c := r.peek(); c != 0; c = r.peek() {
		char, n := rune(c), 1
		if c >= utf8.RuneSelf {
			char, n = utf8.DecodeRune(r.buf[r.pos:])
		}
		if !lex.IsLetter(c) && c != ':' && !lex.IsNCNameChar(char) {
			break
		}
		r.pos += n
	}
	return r.buf[start:r.pos]
}

// name reads a name. Local is empty if namespaces do not allow it.
func (r *Reader) name() Name {
	const maxNames, maxLength = 4096, 128
	text := r.nameChars()
	if known, ok := r.names[string(text)]; ok {
		return known
	}
	if first, _ := utf8.DecodeRune(text); len(text) == 0 || first != ':' && !lex.IsNameStart(first) {
		r.pos -= len(text)
		r.expected("a name")
		return Name{}
	}
	name := Name{Written: string(text)}
	if prefix, local, ok := strings.Cut(name.Written, ":"); !ok {
		name.Local = name.Written
	} else if prefix != "" && lex.IsNCName(local) {
		name.Prefix, name.Local = prefix, local
	}
	if len(r.names) < maxNames && len(text) <= maxLength {
		r.names[name.Written] = name
	}
	return name
}
