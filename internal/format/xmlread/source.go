package xmlread

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

const readSize = 32 << 10

// source reads the document's text, with its line ends made LF.
type source struct {
	ctx     context.Context
	r       io.Reader
	raw     []byte // read, and not passed on yet
	storage []byte // backs raw
	err     error  // from r
	total   int64  // bytes read

	xml11       bool
	pastVersion bool // the first '>' has been passed on, so xml11 is settled
	afterCR     bool
}

// appendTo appends more text, in whole characters. It appends nothing at the end,
// after a failure to read, or if raw starts with a character that is not allowed.
func (s *source) appendTo(buf []byte) []byte {
	for size := len(buf); ; s.read() {
		if buf = s.normalise(buf); len(buf) > size || s.err != nil || utf8.FullRune(s.raw) {
			return buf
		}
	}
}

func (s *source) read() {
	if s.err = context.Cause(s.ctx); s.err != nil {
		return
	}
	if s.storage == nil {
		s.storage = make([]byte, readSize)
	}
	kept := copy(s.storage, s.raw)
	var n int
	n, s.err = s.r.Read(s.storage[kept:])
	s.raw, s.total = s.storage[:kept+n], s.total+int64(n)
}

// normalise moves text from raw to buf.
func (s *source) normalise(buf []byte) []byte {
	text := s.raw
	if end := bytes.IndexByte(text, '>'); end >= 0 && !s.pastVersion {
		text, s.pastVersion = text[:end+1], true
	}
	buf = slices.Grow(buf, len(text))
	i := 0
	for i < len(text) {
		start := i
		for i < len(text) && (text[i]-' ' < 0x7F-' ' || text[i] == '\t') {
			i++
		}
		if i > start {
			buf, s.afterCR = append(buf, text[start:i]...), false
			continue
		}
		c, n := utf8.DecodeRune(text[i:])
		if c == utf8.RuneError && n == 1 || !s.allows(c) {
			break
		}
		switch endsCRLine := c == '\n' || c == nextLine && s.xml11; {
		case endsCRLine && s.afterCR:
		case endsCRLine || c == '\r' || c == lineSeparator && s.xml11:
			buf = append(buf, '\n')
		default:
			buf = append(buf, text[i:i+n]...)
		}
		i, s.afterCR = i+n, c == '\r'
	}
	s.raw = s.raw[i:]
	return buf
}

// XML 1.1 takes these for line ends too.
const (
	nextLine      = '\u0085'
	lineSeparator = '\u2028'
)

// allows reports whether c may be written as it is.
func (s *source) allows(c rune) bool {
	if c < ' ' {
		return c == '\t' || c == '\n' || c == '\r'
	}
	return c != 0xFFFE && c != 0xFFFF && (!s.xml11 || c < 0x7F || c > 0x9F || c == nextLine)
}

// allowsReference reports whether c may be written as a character reference.
func (s *source) allowsReference(c rune) bool {
	return utf8.ValidRune(c) && (s.allows(c) || s.xml11 && c > 0 && c <= 0x9F)
}

// more adds text to the cursor's, and reports whether it could. Indexes stay valid.
func (r *Reader) more() bool {
	if r.entity != nil || r.err != nil {
		return false
	}
	size := len(r.buf)
	if size-r.counted > turtle.MaxStatement {
		r.exceed(turtle.TooLarge())
		return false
	}
	if r.buf = r.source.appendTo(r.buf); len(r.buf) > size {
		return true
	}
	if err := r.source.err; err != nil && err != io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end
		r.err = err
	} else if len(r.source.raw) > 0 {
		r.badCharacter()
	}
	return false
}

// badCharacter records the fault that follows the text at hand.
func (r *Reader) badCharacter() {
	message := turtle.NotUTF8
	switch c, n := utf8.DecodeRune(r.source.raw); {
	case n == 1 && c == utf8.RuneError && r.isLegacyEncoded():
		message = "the text is not valid " + r.encoding + ", the encoding that it declares"
	case n == 1 && c == utf8.RuneError:
	case r.source.allowsReference(c):
		message = fmt.Sprintf("XML 1.1 allows the character %U only as &#x%X;", c, c)
	default:
		message = fmt.Sprintf("XML does not allow the character %U", c)
	}
	at := r.position
	at.Advance(r.buf[r.counted:])
	r.record(at.Error(r.source.raw, message))
}

// startToken notes where a token starts, and drops the text before it.
func (r *Reader) startToken() {
	if r.entity != nil {
		return
	}
	r.position.Advance(r.buf[r.counted:r.pos])
	if r.pos > readSize && r.pos > len(r.buf)/2 {
		r.buf, r.pos = r.buf[:copy(r.buf, r.buf[r.pos:])], 0
	}
	r.at, r.counted = r.position, r.pos
}

// here returns the position of the cursor, or of the reference that led to it.
func (r *Reader) here() turtle.Position {
	buf, end := r.buf, r.pos
	if r.entity != nil {
		buf, end = r.outer[0].buf, r.outer[0].referenceAt
	}
	at := r.position
	at.Advance(buf[r.counted:max(end, r.counted)])
	return at
}
