package rdf

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// UnmarshalText reads what [Term.MarshalText] writes, so terms, triples and quads
// can be sent as JSON. The empty text is the zero Term, and a blank node is in the
// zero Scope. Like the constructors, it leaves the rest to [Term.Validate].
func (t *Term) UnmarshalText(text []byte) error {
	term, ok := parseTerm(string(text))
	if !ok || !utf8.Valid(text) {
		return fmt.Errorf(`%w: %.200q is not a term such as <iri>, "text", "text"@en, "1"^^<iri> or _:label`, ErrInvalid, text)
	}
	*t = term
	return nil
}

func parseTerm(text string) (_ Term, ok bool) {
	switch {
	case text == "":
		return Term{}, true
	case strings.HasPrefix(text, "<<( "):
		term, rest, ok := cutTerm(text, 0)
		return term, ok && rest == ""
	case text[0] == '"':
		return parseLiteral(text[1:])
	case text[0] == '?':
		name, ok := parseName(text[1:])
		return Var(name), ok
	case strings.HasPrefix(text, "_:"):
		label, ok := parseName(text[2:])
		return Blank(label), ok
	}
	iri, ok := parseIRI(text)
	return IRI(iri), ok
}

// cutTerm takes from the start of text a term that is inside depth triple terms.
func cutTerm(text string, depth int) (_ Term, rest string, ok bool) {
	rest, isTriple := strings.CutPrefix(text, "<<( ")
	if !isTriple {
		if strings.HasPrefix(text, `"`) { // only a lexical form holds spaces
			_, rest, _ = unescape(text[1:], `"`)
		}
		end := strings.IndexByte(rest, ' ')
		if end <= 0 {
			return Term{}, "", false
		}
		term, ok := parseTerm(text[:len(text)-len(rest)+end])
		return term, rest[end:], ok
	}
	if depth == MaxNesting {
		return Term{}, "", false
	}
	var parts Triple
	for i := range parts {
		if parts[i], rest, ok = cutTerm(rest, depth+1); !ok || !strings.HasPrefix(rest, " ") {
			return Term{}, "", false
		}
		rest = rest[1:]
	}
	rest, ok = strings.CutPrefix(rest, ")>>")
	return TripleTerm(parts[0], parts[1], parts[2]), rest, ok
}

// parseLiteral reads what follows the opening quote.
func parseLiteral(text string) (_ Term, ok bool) {
	lexical, suffix, ok := unescape(text, `"`)
	suffix, closed := strings.CutPrefix(suffix, `"`)
	switch {
	case !ok || !closed:
		return Term{}, false
	case suffix == "":
		return String(lexical), true
	case suffix[0] == '@':
		tag, ok := parseName(suffix[1:])
		for _, direction := range [...]Direction{LeftToRight, RightToLeft} {
			if language, found := strings.CutSuffix(tag, "--"+direction.String()); found && language != "" {
				return DirLangString(lexical, language, direction), ok
			}
		}
		return LangString(lexical, tag), ok && tag != ""
	}
	suffix, typed := strings.CutPrefix(suffix, "^^")
	datatype, ok := parseIRI(suffix)
	return Literal(lexical, datatype), typed && ok && datatype != ""
}

func parseIRI(text string) (_ string, ok bool) {
	text, opened := strings.CutPrefix(text, "<")
	text, closed := strings.CutSuffix(text, ">")
	iri, ok := parseName(text)
	return iri, opened && closed && ok
}

// parseName undoes appendName.
func parseName(text string) (_ string, ok bool) {
	name, rest, ok := unescape(text, "<> \t\r\n")
	return name, ok && rest == ""
}

// unescape decodes text up to the first of the bytes in stop that is not escaped.
func unescape(text, stop string) (decoded, rest string, ok bool) {
	var b strings.Builder
	for stop += `\`; ; {
		n := strings.IndexAny(text, stop)
		if n < 0 {
			n = len(text)
		}
		b.WriteString(text[:n])
		if text = text[n:]; !strings.HasPrefix(text, `\`) {
			return b.String(), text, true
		}
		if len(text) < 2 || !strings.Contains(`"'\nrtbfuU`, text[1:2]) {
			return "", "", false
		}
		quote := byte('"')
		if text[1] == '\'' {
			quote = '\''
		}
		r, _, tail, err := strconv.UnquoteChar(text, quote)
		if err != nil {
			return "", "", false
		}
		b.WriteRune(r)
		text = tail
	}
}
