package turtle

import (
	"context"
	"io"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// Parse parses a document of UTF-8 text on the calling goroutine. It passes on
// each statement as soon as r has given all of it.
func Parse(ctx context.Context, r io.Reader, d Dialect, o Options, sink Sink) error {
	const readSize = 128 << 10 // small enough to stay in the processor's cache
	buf := buffers.Get().(*[blockSize]byte)
	defer buffers.Put(buf)
	s, p := newStream(d, o), newParser(d, &o)
	for ctx.Err() == nil {
		n, err := r.Read(buf[:readSize])
		final := err == io.EOF
		if err != nil && !final {
			return err
		}
		if err := s.feed(p, buf[:n], final, sink); err != nil || final {
			return err
		}
	}
	return context.Cause(ctx)
}

const blockSize = 1 << 20

// buffers saves a folder of small files from clearing a block for each.
var buffers = sync.Pool{New: func() any { return new([blockSize]byte) }}

// stream joins blocks of text, cut anywhere, into a document.
type stream struct {
	dialect Dialect
	options Options

	state     state
	blanks    uint64
	carry     []byte // the start of a statement whose end has not come yet
	delivered int    // how many of its quads the sink has had
	tried     int    // its length when it was last parsed

	position Position // of the current text's index counted
	counted  int
}

func newStream(d Dialect, o Options) *stream {
	return &stream{dialect: d, options: o, state: state{names: newNames(o.Base)}}
}

// feed parses the next block.
func (s *stream) feed(p *parser, text []byte, final bool, sink Sink) error {
	if len(s.carry) > 0 {
		s.extend(text)
		text = s.carry
		// Waiting until a long statement's text has doubled keeps the time linear.
		if !final && s.tried > 4<<10 && len(text) < 2*s.tried && len(text) <= MaxStatement {
			return nil
		}
	}
	in := piece{s.dialect.parsable(text, final), final, s.state, s.delivered, s.blanks, s.declare}
	done, err := p.parse(in, sink, func(bad problem) error { return s.report(in.text, bad) })
	if err != nil {
		return err
	}
	return s.advance(text, done)
}

func (s *stream) declare(p *prefix) { s.options.Declare(p.name, string(p.key[1:])) }

func (s *stream) extend(text []byte) {
	if need := len(s.carry) + len(text); need > cap(s.carry) {
		size := 2 * need
		if size > MaxStatement/2 {
			size = max(need, MaxStatement+blockSize)
		}
		s.carry = append(make([]byte, 0, size), s.carry...)
	}
	s.carry = append(s.carry, text...)
}

// parsable returns the start of text that ends as the parser needs it to.
func (d Dialect) parsable(text []byte, final bool) []byte {
	if final {
		return text
	}
	if d.byLine() {
		return text[:lineStart(text)]
	}
	end := len(text)
	for end > 0 && !lex.IsSpace(text[end-1]) {
		end--
	}
	return text[:end]
}

// advance records a parser's progress through text, and keeps the rest.
func (s *stream) advance(text []byte, done progress) error {
	s.position.Advance(text[s.counted:done.consumed])
	s.state, s.delivered, s.blanks, s.counted = done.state, done.delivered, done.blanks, 0
	rest := text[done.consumed:]
	if len(rest) > MaxStatement {
		return s.options.At(s.position.Line(), TooLarge())
	}
	s.carry, s.tried = append(s.carry[:0], rest...), len(rest)
	return nil
}

// report turns a problem in text into an error, or into nil if it is skipped.
func (s *stream) report(text []byte, bad problem) error {
	s.position.Advance(text[s.counted:bad.pos])
	s.counted = bad.pos
	if bad.limit != nil {
		return s.options.At(s.position.Line(), bad.limit)
	}
	err := s.position.Error(text[bad.pos:], bad.message)
	if word, _, _ := strings.Cut(err.Text, " "); !utf8.ValidString(word) {
		err.Message = NotUTF8
	}
	if bad.pos == len(text) {
		err.Message += ", but the input ends"
	}
	if bad.fatal {
		err.File = s.options.File
		return err
	}
	return s.options.Invalid(err)
}
