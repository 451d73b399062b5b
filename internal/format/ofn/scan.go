package ofn

import (
	"bytes"
	"context"
	"io"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

type itemKind uint8

const (
	end           itemKind = iota // of the document
	closing                       // ")"
	equals                        // "="
	ontologyStart                 // "Ontology(", whose arguments come one by one
	call                          // text(args); a bare list has no text
	fullIRI                       // <text>
	prefixed                      // text:local
	blank                         // _:text
	literal                       // "text", with the language local or the datatype args[0]
	number                        // text
)

// item is a token, or a keyword with its arguments.
type item struct {
	kind        itemKind
	at          int // in the scanner's buffer, until the next item is read
	text, local string
	args        []*item
}

// scanner cuts a stream into items. It holds the text of one whole item; if that
// runs past the buffer, it reads more and scans the item again.
type scanner struct {
	ctx     context.Context
	r       io.Reader
	options turtle.Options

	buf      []byte
	pos      int
	eof      bool
	counted  int             // how much of buf is behind position
	position turtle.Position // of buf[counted]
}

const (
	blockSize = 64 << 10
	// maxDepth is below turtle.MaxDepth because each level is a call of the translation.
	maxDepth = 1000
	// lookahead is as much as a token can need to see past its end.
	lookahead = 16
)

func (s *scanner) errorAt(i int, message string) *errs.SyntaxError {
	position := s.position
	position.Advance(s.buf[s.counted:i])
	err := position.Error(s.buf[i:], message)
	err.File = s.options.File
	return err
}

func (s *scanner) exceed(limit error) error { return s.options.At(s.position.Line(), limit) }

// next returns the next item at the top level of the document or of the ontology.
func (s *scanner) next() (*item, error) {
	s.position.Advance(s.buf[s.counted:s.pos])
	s.counted = s.pos
	for {
		it, err := s.item(0)
		if s.eof || s.pos+lookahead < len(s.buf) {
			if text := s.buf[s.counted:s.pos]; !utf8.Valid(text) {
				return nil, s.errorAt(s.counted+turtle.ValidPrefix(text), turtle.NotUTF8)
			}
			return it, err
		}
		if err := s.fill(); err != nil {
			return nil, err
		}
	}
}

func (s *scanner) fill() error {
	if s.ctx.Err() != nil {
		return context.Cause(s.ctx)
	}
	kept := copy(s.buf, s.buf[s.counted:])
	if kept >= turtle.MaxStatement {
		return s.exceed(turtle.TooLarge())
	}
	size := min(max(2*kept, blockSize), turtle.MaxStatement)
	s.buf, s.pos, s.counted = slices.Grow(s.buf[:kept], size-kept), 0, 0
	for len(s.buf) < size && !s.eof {
		n, err := s.r.Read(s.buf[len(s.buf):size])
		s.buf = s.buf[:len(s.buf)+n]
		if s.eof = err == io.EOF; err != nil && !s.eof { // a wrapped io.EOF is a failure, not the end
			return err
		}
	}
	return nil
}

func (s *scanner) skipSpace() {
	for s.pos < len(s.buf) {
		switch c := s.buf[s.pos]; {
		case c == '#':
			s.skipUntil("\r\n")
		case lex.IsSpace(c):
			s.pos++
		default:
			return
		}
	}
}

// skipUntil moves to the first of some bytes, or to the end.
func (s *scanner) skipUntil(stops string) {
	if n := bytes.IndexAny(s.buf[s.pos:], stops); n >= 0 {
		s.pos += n
	} else {
		s.pos = len(s.buf)
	}
}

func (s *scanner) take(token string) bool {
	found := bytes.HasPrefix(s.buf[s.pos:], []byte(token))
	if found {
		s.pos += len(token)
	}
	return found
}

func (s *scanner) item(depth int) (*item, error) {
	s.skipSpace()
	it := &item{at: s.pos}
	switch {
	case s.pos == len(s.buf):
	case s.take(")"):
		it.kind = closing
	case s.take("="):
		it.kind = equals
	case s.take("("):
		return it, s.arguments(it, depth)
	case s.take(`"`):
		return it, s.literal(it, depth)
	case s.take("<"):
		s.skipUntil(">\r\n")
		if it.kind, it.text = fullIRI, string(s.buf[it.at+1:s.pos]); !s.take(">") {
			return nil, s.errorAt(it.at, "expected '>' to close the IRI")
		}
	default:
		return it, s.word(it, depth)
	}
	return it, nil
}

// word scans a keyword with its arguments, a name or a number.
func (s *scanner) word(it *item, depth int) error {
	s.skipUntil(" \t\r\n()<>=\"#@^")
	word := s.buf[it.at:s.pos]
	before, after, hasColon := bytes.Cut(word, []byte(":"))
	switch space := bytes.IndexFunc(word, unicode.IsSpace); {
	case space >= 0: // an IRI could hold it, so it would pass for part of a name
		return s.errorAt(it.at+space, "only a plain space, a tab or a line end may separate words")
	case hasColon && string(before) == "_" && len(after) > 0 && lex.LabelLen(after) == len(after):
		it.kind, it.text = blank, string(after)
	case hasColon && lex.PrefixLen(before) == len(before):
		it.kind, it.text, it.local = prefixed, string(before), string(after)
	case len(word) > 0 && len(bytes.TrimLeft(word, "0123456789")) == 0:
		it.kind, it.text = number, string(word)
	case len(word) > 0 && !hasColon && lex.IsLetter(word[0]):
		it.text = string(word)
		if s.skipSpace(); !s.take("(") {
			return s.errorAt(it.at, "expected '(' after a keyword, or ':' in a name")
		}
		if it.text != "Ontology" || depth > 0 {
			return s.arguments(it, depth)
		}
		it.kind = ontologyStart
	default:
		return s.errorAt(it.at, "expected a keyword, an IRI, a name or a literal")
	}
	return nil
}

func (s *scanner) arguments(it *item, depth int) error {
	if depth >= maxDepth {
		return s.exceed(&errs.LimitError{Limit: "nesting depth", Max: maxDepth, Unit: "levels"})
	}
	for it.kind = call; ; {
		arg, err := s.item(depth + 1)
		switch {
		case err != nil:
			return err
		case arg.kind == closing:
			return nil
		case arg.kind == end:
			return s.errorAt(it.at, "expected ')' to close this")
		}
		it.args = append(it.args, arg)
	}
}

func (s *scanner) literal(it *item, depth int) error {
	var text []byte
	for {
		from := s.pos
		s.skipUntil(`"\`)
		text = append(text, s.buf[from:s.pos]...)
		if s.take(`\"`) || s.take(`\\`) {
			text = append(text, s.buf[s.pos-1])
		} else if s.take(`"`) {
			break
		} else if s.pos < len(s.buf) {
			return s.errorAt(s.pos, `the only escapes in a string are \" and \\`)
		} else {
			return s.errorAt(it.at, `expected '"' to close the string`)
		}
	}
	it.kind, it.text = literal, string(text)
	switch s.skipSpace(); {
	case s.take("@"):
		n := lex.LangTagLen(s.buf[s.pos:])
		if n == 0 {
			return s.errorAt(s.pos, "expected a language tag, such as en or en-GB")
		}
		it.local, s.pos = string(s.buf[s.pos:s.pos+n]), s.pos+n
	case s.take("^^"):
		if s.skipSpace(); s.take(`"`) {
			return s.errorAt(s.pos-1, "expected a datatype")
		}
		datatype, err := s.item(depth + 1)
		if err == nil && datatype.kind != fullIRI && datatype.kind != prefixed {
			return s.errorAt(datatype.at, "expected a datatype")
		}
		it.args = []*item{datatype}
		return err
	}
	return nil
}
