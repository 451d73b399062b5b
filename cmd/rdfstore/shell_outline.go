package main

import (
	"regexp"
	"slices"
	"strings"
)

// outline is what the shell can tell of a statement without parsing it, and so
// also of one that is unfinished.
type outline struct {
	prefixes map[string]string // that it declares, with absolute IRIs
	form     string            // its first word after the declarations, in upper case
	open     bool              // it ends within brackets or a long string
	closing  int               // the offset of the semicolon that ends it, or -1
}

// token matches a comment, a string, an IRI, a name or any other character. A long
// string that does not end comes as its three quotes.
var token = regexp.MustCompile(`#.*` +
	`|"""(?s:"{0,2}(?:\\.|[^"\\]))*"""|'''(?s:'{0,2}(?:\\.|[^'\\]))*'''|"""|'''` +
	`|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'` +
	`|<[^<>"{}|^\x60\x00-\x20]*>|[?$]?(?:[\pL\pN_:.-]|\\.)+|\S`)

var absoluteIRI = regexp.MustCompile(`^<[A-Za-z][A-Za-z0-9+.-]*:[^\\]*>$`)

func outlineOf(text string) outline {
	var o outliner
	o.add(text)
	return o.outline
}

// outliner makes an outline from one piece of text after another, in linear time.
type outliner struct {
	outline
	size, depth int
	quotes      string // of the long string that the last piece ended in
	previous    string // token
}

func (o *outliner) add(piece string) {
	if o.size == 0 {
		o.closing = -1
	}
	start := o.size - len(o.quotes)
	o.size += len(piece)
	piece, o.quotes = o.quotes+piece, ""
	for _, at := range token.FindAllStringIndex(piece, -1) {
		word := piece[at[0]:at[1]]
		if word[0] == '#' {
			continue
		}
		if o.closing = -1; word == `"""` || word == `'''` {
			o.quotes = word
			break
		}
		o.note(word)
		if word == ";" && o.depth <= 0 {
			o.closing = start + at[0]
		}
	}
	o.open = o.depth > 0 || o.quotes != ""
}

func (o *outliner) note(word string) {
	switch upper := strings.ToUpper(word[:min(len(word), 20)]); {
	case word == "{" || word == "(" || word == "[":
		o.depth++
	case word == "}" || word == ")" || word == "]":
		o.depth--
	case o.form != "" || word == ";" || slices.Contains(declarations, upper):
	case strings.HasSuffix(o.previous, ":") && absoluteIRI.MatchString(word):
		if o.prefixes == nil {
			o.prefixes = make(map[string]string)
		}
		o.prefixes[strings.TrimSuffix(o.previous, ":")] = withoutBrackets(word)
	case !strings.ContainsAny(word, `:<"'`):
		o.form = upper
	}
	o.previous = word
}

var (
	declarations = strings.Fields("PREFIX BASE VERSION")
	queryForms   = strings.Fields("SELECT ASK CONSTRUCT DESCRIBE")
	updateForms  = strings.Fields("INSERT DELETE WITH LOAD CLEAR DROP CREATE ADD COPY MOVE")
)

func (o outline) isUpdate() bool { return slices.Contains(updateForms, o.form) }

// withoutClosing returns text, of which o is the outline, up to its semicolon.
func (o outline) withoutClosing(text string) string {
	if o.closing < 0 {
		return text
	}
	return text[:o.closing]
}

// startsStatement reports whether the first word of a line can only begin one.
func startsStatement(line string) bool {
	word := strings.ToUpper(token.FindString(line))
	return slices.Contains(declarations, word) || slices.Contains(queryForms, word) || slices.Contains(updateForms, word)
}

var commandLine = regexp.MustCompile(`^\s*\.\pL`)
