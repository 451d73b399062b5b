package rdfxml

import (
	"context"
	"io"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// source feeds the XML decoder byte by byte, and does on the way what the decoder
// leaves undone: it bounds a token's size, charges entity references to a budget
// before they are expanded, and turns white space in attribute values to spaces.
type source struct {
	ctx      context.Context
	r        io.Reader
	entities *entities

	buf      []byte
	next     int
	err      error // from r, or the context
	refused  error // a limit, or an entity that may not be used
	total    int64 // bytes before buf
	position turtle.Position
	counted  int // how much of buf position has passed

	start     int64 // where the decoder's current token starts
	expanded  int64 // what entities have added to it
	kind      tokenKind
	last      byte
	reference []byte // the entity reference being read, from its '&'
}

type tokenKind uint8

const (
	undecided tokenKind = iota
	inText
	inTag
	inOther // a comment, CDATA section, declaration or processing instruction
)

// startToken notes that the decoder is about to read a token, and returns the
// token's position. After text, the decoder has read the token's '<' already.
func (s *source) startToken() turtle.Position {
	s.start, s.expanded, s.kind, s.reference = s.offset(), 0, undecided, s.reference[:0]
	if s.last == '<' {
		return s.before(1)
	}
	return s.before(0)
}

func (s *source) offset() int64 { return s.total + int64(s.next) }

// before returns the position n bytes before the next one.
func (s *source) before(n int) turtle.Position {
	if end := s.next - n; end > s.counted {
		s.position.Advance(s.buf[s.counted:end])
		s.counted = end
	}
	return s.position
}

// Read is never called: the decoder prefers ReadByte.
func (s *source) Read([]byte) (int, error) { return 0, io.ErrNoProgress }

func (s *source) ReadByte() (byte, error) {
	for s.next == len(s.buf) {
		if err := s.fill(); err != nil {
			return 0, err
		}
	}
	c, last := s.buf[s.next], s.last
	s.next++
	s.last = c
	if s.kind == undecided {
		s.kind = kindOf(last, c)
	}
	switch {
	case s.kind == inOther:
	case c == '&' || len(s.reference) > 0:
		return c, s.follow(c)
	case s.kind == inTag && c < ' ' && lex.IsSpace(c):
		return s.space(last, c)
	}
	return c, nil
}

func kindOf(last, c byte) tokenKind {
	switch {
	case last == '<' && (c == '!' || c == '?'):
		return inOther
	case last == '<':
		return inTag
	case c == '<':
		return undecided
	}
	return inText
}

// space gives one space for a tab or a line end.
func (s *source) space(last, c byte) (byte, error) {
	if last == '\r' && c == '\n' {
		return s.ReadByte()
	}
	return ' ', nil
}

func (s *source) follow(c byte) error {
	if c != ';' {
		s.reference = append(s.reference, c)
		return nil
	}
	size, err := s.entities.use(s.reference[1:], s.offset())
	s.reference, s.expanded, s.refused = s.reference[:0], s.expanded+int64(size), err
	return s.check()
}

// check returns the reason, if any, not to read on.
func (s *source) check() error {
	if s.refused == nil && s.offset()-s.start+s.expanded > turtle.MaxStatement {
		s.refused = turtle.TooLarge()
	}
	return s.refused
}

func (s *source) fill() error {
	if err := s.check(); err != nil {
		return err
	}
	if s.err == nil {
		s.err = context.Cause(s.ctx)
	}
	if s.err != nil {
		return s.err
	}
	s.before(0)
	s.total += int64(len(s.buf))
	var n int
	n, s.err = s.r.Read(s.buf[:cap(s.buf)])
	s.buf, s.next, s.counted = s.buf[:n], 0, 0
	return nil
}
