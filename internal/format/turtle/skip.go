package turtle

import (
	"bytes"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// skipStatement moves past the bad statement that begins at start. It returns
// false if that takes more text than there is yet.
func (p *parser) skipStatement(start int) bool {
	if p.dialect.byLine() {
		p.pos = lineEnd(p.buf, start)
		return true
	}
	p.pos = start
	s := skipper{parser: p, start: start}
	for !s.step() {
	}
	if s.braces > 0 {
		p.problem.fatal = true // like a long string that never closes
	}
	return p.final || p.pos < len(p.buf)
}

// skipper finds the end of a bad Turtle or TriG statement. It knows just enough
// of the tokens not to take a dot in a string, an IRI or a comment for the end.
// A block whose name is bad goes whole, or its triples would change graphs.
type skipper struct {
	*parser
	start            int
	brackets, braces int
	last             byte // the last byte of the previous token
}

// step passes one token and reports whether the statement has ended.
func (s *skipper) step() (ended bool) {
	c := s.skipSpace()
	if s.pos == len(s.buf) || s.startsStatement(c) {
		return true
	}
	s.last = c
	switch {
	case c == '"' || c == '\'':
		s.quoted(c)
	case s.lookingAt("{|"), s.lookingAt("<<") && s.at(plainIRIEnd(s.buf, s.pos+2)) != '>': // not an IRI with a stray '<'
		s.pos, s.brackets = s.pos+2, s.brackets+1
	case s.brackets > 0 && (s.lookingAt("|}") || s.lookingAt(">>")):
		s.pos, s.brackets = s.pos+2, s.brackets-1
	case c == '<':
		s.delimited('>')
	case c == '\\':
		s.pos = min(s.pos+2, len(s.buf))
	default:
		s.pos++
		s.count(c)
	}
	if s.pos <= s.problem.pos || s.braces > 0 {
		return false
	}
	next := s.peek()
	return s.last == '}' && s.brackets <= 0 || s.last == '.' && (lex.IsSpace(next) || next == '#' || next == '<')
}

func (s *skipper) count(c byte) {
	switch c {
	case '[', '(':
		s.brackets++
	case ']', ')':
		s.brackets--
	case '{':
		s.braces++
	case '}':
		s.braces--
	}
}

// startsStatement reports whether the token at pos, which begins with c, seems
// to follow a statement that lacks its dot: it closes the block, or it is a
// subject or a directive in the first column.
func (s *skipper) startsStatement(c byte) bool {
	if s.pos == s.start || s.braces > 0 {
		return false
	}
	if c == '}' {
		return s.inBlock && s.pos >= s.problem.pos
	}
	if !isEOL(s.buf[s.pos-1]) || s.brackets > 0 || s.last == ';' || s.last == ',' ||
		c != '<' && c != '_' && c != ':' && c != '@' && !lex.IsLetter(c) {
		return false
	}
	// A line that was cut short takes its missing terms from the next. In Turtle
	// that cannot be told from missing commas, but in what seems to be N-Triples
	// the next line is a statement of its own.
	if s.pos < s.problem.pos && s.dialect == Mixed && !s.names.declared && lineEnd(s.buf, s.pos) > s.problem.pos {
		s.fail(s.start, "expected a subject, a predicate, an object and '.' on this line")
	}
	return s.pos >= s.problem.pos
}

func (s *skipper) quoted(quote byte) {
	if s.at(s.pos+1) != quote || s.at(s.pos+2) != quote {
		s.delimited(quote)
		return
	}
	for i := s.pos + 3; i < len(s.buf); i++ {
		if s.buf[i] == '\\' {
			i++
		} else if s.buf[i] == quote && s.at(i+1) == quote && s.at(i+2) == quote {
			s.pos = i + 3
			return
		}
	}
	// To count all the rest of the document as one statement would hide the loss.
	s.pos, s.problem.fatal = len(s.buf), true
}

// delimited passes a token that should close on its own line. If it does not,
// the line's last character tells whether the statement goes on.
func (s *skipper) delimited(closer byte) {
	i := s.pos + 1
	for ; i < len(s.buf) && !isEOL(s.buf[i]); i++ {
		if s.buf[i] == closer {
			s.pos = i + 1
			return
		}
		if s.buf[i] == '\\' && closer != '>' && i+1 < len(s.buf) && !isEOL(s.buf[i+1]) {
			i++
		}
	}
	token := bytes.TrimRight(s.buf[s.pos:i], " \t")
	s.pos, s.last = s.pos+len(token), token[len(token)-1]
	switch {
	case i == len(s.buf):
		s.pos = i
	case s.last == '}' || s.last == '{':
		s.pos, s.last = s.pos-1, closer // a brace still opens or closes its block
	}
}
