package turtle

import (
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

const badUnicodeEscape = `expected an escape \uXXXX or \UXXXXXXXX that names a character, not a surrogate`

// shortString parses a string in one pair of quotes.
func (p *parser) shortString(quote byte) []byte {
	end, ascii := plainStringEnd(p.buf, p.pos+1, quote)
	if key := p.buf[p.pos:end]; quote == termkey.String && p.at(end) == quote && (ascii || utf8.Valid(key)) {
		p.pos = end + 1
		return key
	}
	return p.decodeString(quote, 1)
}

// decodeString parses a string that has width quotes at each end.
func (p *parser) decodeString(quote byte, width int) []byte {
	mark := len(p.keys)
	p.keys = append(p.keys, termkey.String)
	for i := p.pos + width; ; {
		end, ascii := plainStringEnd(p.buf, i, quote)
		if !ascii && !utf8.Valid(p.buf[i:end]) {
			p.fail(i+ValidPrefix(p.buf[i:end]), NotUTF8)
			return nil
		}
		if end == len(p.buf) || width == 1 && isEOL(p.buf[end]) {
			p.unclosedString(end)
			return nil
		}
		p.keys = append(p.keys, p.buf[i:end]...)
		r, n := rune(p.buf[end]), 1
		if r == rune(quote) && (width == 1 || p.at(end+1) == quote && p.at(end+2) == quote) {
			p.pos = end + width
			return p.keys[mark:]
		}
		if r == '\\' {
			if r, n = lex.StringEscape(p.buf[end:]); n == 0 {
				p.badEscape(end)
				return nil
			}
		}
		p.keys, i = utf8.AppendRune(p.keys, r), end+n
	}
}

func (p *parser) unclosedString(end int) {
	switch {
	case end < len(p.buf):
		p.fail(p.pos, `expected a closing quote on this line; write a line break as \n`)
	case p.final:
		p.fail(p.pos, "expected a closing quote before the end of the input")
	default:
		p.fail(end, "") // unsettled: the string goes on in the next piece
	}
}

func (p *parser) badEscape(i int) {
	if p.at(i+1)|0x20 == 'u' {
		p.fail(i, badUnicodeEscape)
		return
	}
	p.fail(i, `expected one of t b n r f " ' \ u U after the backslash`)
}

// ValidPrefix returns the length of the longest start of text that is UTF-8.
func ValidPrefix(text []byte) int {
	i := 0
	for i < len(text) {
		r, n := utf8.DecodeRune(text[i:])
		if r == utf8.RuneError && n == 1 {
			break
		}
		i += n
	}
	return i
}

// withLanguage parses a language tag, with any base direction, and joins it to a string's key.
func (p *parser) withLanguage(text []byte) []byte {
	start := p.pos + len("@")
	end := start + lex.LangTagLen(p.buf[start:])
	length := end - start
	if end > start && p.at(end) == '-' && p.at(end+1) == '-' {
		direction := p.buf[end+len("--"):]
		if direction = direction[:lex.LangTagLen(direction)]; string(direction) != "ltr" && string(direction) != "rtl" {
			p.fail(p.pos, "expected the base direction --ltr or --rtl, in lower case")
			return nil
		}
		end += len("--ltr")
	}
	if c := p.at(end); end == start || c == '_' || c == '-' {
		p.fail(p.pos, "expected a language tag, such as @en or @en-GB")
		return nil
	}
	mark := len(p.keys)
	p.keys = append(p.keys, termkey.Lang)
	for _, c := range p.buf[start:end] {
		p.keys = append(p.keys, c|0x20) // lower case; digits and '-' have the bit
	}
	p.keys = append(append(p.keys, termkey.Separator), text[1:]...)
	if tag := p.keys[mark+1:][:length]; !isCommonTag(tag) && !p.lenient && !isWellFormedTag(string(tag)) {
		p.fail(p.pos, malformedTag)
		return nil
	}
	p.pos = end
	return p.keys[mark:]
}

func (p *parser) carets() bool {
	if p.at(p.pos+1) != '^' {
		return p.fail(p.pos, "expected '^^' before a datatype")
	}
	p.pos += len("^^")
	return true
}

// withDatatype joins the keys of a string and of an IRI, which starts at
// buf[start] and is nil if it failed to parse.
func (p *parser) withDatatype(text, datatype []byte, start int) []byte {
	if datatype == nil {
		return nil
	}
	if string(datatype[1:]) == vocab.XSDString {
		return text
	}
	if needsTag(datatype[1:]) && !p.lenient {
		p.fail(start, missingTag)
		return nil
	}
	mark := len(p.keys)
	p.keys = append(append(p.keys, termkey.Typed), datatype[1:]...)
	p.keys = append(append(p.keys, termkey.Separator), text[1:]...)
	return p.keys[mark:]
}

// quoted parses a Turtle literal in any kind of quotes, with what follows it.
func (p *parser) quoted(quote byte) []byte {
	var text []byte
	if p.at(p.pos+1) == quote && p.at(p.pos+2) == quote {
		text = p.decodeString(quote, 3)
	} else {
		text = p.shortString(quote)
	}
	if text == nil {
		return nil
	}
	switch c := p.skipSpace(); {
	case c == '@':
		return p.withLanguage(text)
	case c == '^':
		if !p.carets() {
			return nil
		}
		start := p.pos
		return p.withDatatype(text, p.iri("expected an IRI as the datatype"), start)
	case p.pos == len(p.buf) && !p.final:
		p.fail(p.pos, "") // unsettled: a tag or datatype may follow
		return nil
	}
	return text
}

var numberTypes = [...]string{lex.Integer: vocab.XSDInteger, lex.Decimal: vocab.XSDDecimal, lex.Double: vocab.XSDDouble}

// bare takes the next n bytes as a literal of the given datatype.
func (p *parser) bare(n int, datatype string) []byte {
	mark := len(p.keys)
	p.keys = append(append(p.keys, termkey.Typed), datatype...)
	p.keys = append(append(p.keys, termkey.Separator), p.buf[p.pos:p.pos+n]...)
	p.pos += n
	return p.keys[mark:]
}
