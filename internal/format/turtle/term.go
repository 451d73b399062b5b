package turtle

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
)

// iriRef parses an IRI in angle brackets.
func (p *parser) iriRef() []byte {
	start := p.pos
	end := plainIRIEnd(p.buf, start+1)
	key := p.buf[start:end]
	if p.at(end) == '>' {
		p.pos = end + 1
	} else if key = p.unusualIRI(end); key == nil {
		return nil
	}
	if isHTTP(key) || iri.IsAbsolute(key[1:]) {
		return key
	}
	if p.names.base.IsZero() {
		p.fail(start, NoBase)
		return nil
	}
	mark := len(p.keys)
	p.keys = p.names.base.AppendResolved(append(p.keys, termkey.IRI), key[1:])
	return p.keys[mark:]
}

// isHTTP reports whether an IRI's key starts with one of the two schemes that
// nearly all have.
func isHTTP(key []byte) bool {
	if len(key) < 8 {
		return false
	}
	const http, https = 0x2f2f3a707474683c, 0x2f3a73707474683c // "<http://" and "<https:/"
	w := binary.LittleEndian.Uint64(key)
	return w == http || w == https
}

// unusualIRI goes on with an IRI from buf[i], where it has an escape, a
// character beyond ASCII or a fault.
func (p *parser) unusualIRI(i int) []byte {
	mark := len(p.keys)
	p.keys = append(p.keys, p.buf[p.pos:i]...)
	for p.at(i) != '>' {
		r, n := p.iriChar(i)
		if n == 0 {
			return nil
		}
		end := plainIRIEnd(p.buf, i+n)
		p.keys = append(utf8.AppendRune(p.keys, r), p.buf[i+n:end]...)
		i = end
	}
	p.pos = i + 1
	return p.keys[mark:]
}

// iriChar decodes the character of an IRI at buf[i]. n is 0 on failure.
func (p *parser) iriChar(i int) (r rune, n int) {
	r, n = utf8.DecodeRune(p.buf[i:])
	switch {
	case n == 0 || isEOL(p.buf[i]):
		p.fail(p.pos, "expected '>' to close the IRI")
		return 0, 0
	case r == utf8.RuneError && n == 1:
		p.fail(i, NotUTF8)
		return 0, 0
	case r == '<' && i == p.pos+1:
		p.misplacedTriple()
		return 0, 0
	case r == '\\':
		if r, n = lex.UnicodeEscape(p.buf[i:]); n == 0 {
			p.fail(i, badUnicodeEscape)
			return 0, 0
		}
	}
	if r == ' ' {
		p.fail(p.pos, "an IRI may not hold a space; write it as %20")
		return 0, 0
	}
	if !iri.Allows(r) {
		p.fail(p.pos, fmt.Sprintf("an IRI may not hold %q; write it as %%%02X", r, r))
		return 0, 0
	}
	return r, n
}

// blankLabel parses a blank node that has a label.
func (p *parser) blankLabel() []byte {
	start, n := p.pos+len("_:"), 0
	if p.at(p.pos+1) == ':' {
		n = lex.LabelLen(p.buf[start:])
	}
	if n == 0 {
		p.fail(p.pos, "expected a blank node label, such as _:a")
		return nil
	}
	p.pos = start + n
	mark := len(p.keys)
	if p.dialect.byLine() {
		p.keys = append(append(p.keys, termkey.Blank), p.buf[start:p.pos]...)
	} else {
		p.keys = AppendWrittenBlank(p.keys, p.buf[start:p.pos])
	}
	return p.keys[mark:]
}

func (p *parser) freshBlank() []byte {
	p.made++
	mark := len(p.keys)
	p.keys = AppendFreshBlank(p.keys, p.blanks+p.made)
	return p.keys[mark:]
}

// Labels that a parser makes up are freshPrefix and a number. A written label
// that starts the same way gets a second underscore, so the two never meet.
const freshPrefix = "g_"

// AppendFreshBlank appends the key of the made-up blank node with number n.
func AppendFreshBlank(dst []byte, n uint64) []byte {
	return strconv.AppendUint(append(append(dst, termkey.Blank), freshPrefix...), n, 10)
}

// AppendWrittenBlank appends the key of a blank node that the document names.
func AppendWrittenBlank(dst, label []byte) []byte {
	dst = append(dst, termkey.Blank)
	if rest, ok := bytes.CutPrefix(label, []byte(freshPrefix)); ok {
		return append(append(dst, freshPrefix+"_"...), rest...)
	}
	return append(dst, label...)
}
