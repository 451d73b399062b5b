package sparql

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// unquote returns the text of the current token between delimiters of the
// given length, with its escapes decoded.
func (l *lexer) unquote(delimiter int) string {
	end := l.tok.pos + len(l.tok.text) - delimiter
	rest := l.src[l.tok.pos+delimiter : end]
	var text strings.Builder
	for {
		i := strings.IndexByte(rest, '\\')
		if i < 0 {
			break
		}
		r, n := lex.StringEscape(rest[i:])
		if n == 0 {
			l.failFrom(end-len(rest)+i, `expected one of \t \b \n \r \f \" \' \\, or \u or \U and a character's code`)
		}
		text.WriteString(rest[:i])
		text.WriteRune(r)
		rest = rest[i+n:]
	}
	if text.Len() == 0 {
		return rest
	}
	text.WriteString(rest)
	return text.String()
}

// decodeCodePoints replaces every \u and \U escape in a whole text.
func decodeCodePoints(text string) string {
	if !strings.Contains(text, `\u`) && !strings.Contains(text, `\U`) {
		return text
	}
	var plain strings.Builder
	for i := 0; i < len(text); {
		r, n := lex.UnicodeEscape(text[i:])
		if n > 0 {
			plain.WriteRune(r)
			i += n
			continue
		}
		if n = 1; strings.HasPrefix(text[i:], `\\`) {
			n = 2 // an escaped backslash starts nothing
		}
		plain.WriteString(text[i : i+n])
		i += n
	}
	return plain.String()
}
