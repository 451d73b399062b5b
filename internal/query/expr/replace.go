package expr

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/rdf"
)

func replace(ev *Evaluator, n *node, re *regex) *value {
	text, tag, okText := ev.text(ev.eval(n.args[0]))
	template, ok := ev.simple(ev.eval(n.args[2]))
	if !okText || !ok || re.nullable || !re.verbatim && !isTemplate(template) {
		return nil
	}
	out := ev.register(n)
	if match, decided := ev.screen(re, text); decided && !match {
		return out.setTerm(rdf.LangString(text, tag))
	}
	buf, done := out.buf[:0], 0
	var space [2]int
	for len(buf) <= maxString && !ev.cancelled() {
		match := ev.nextMatch(re, text, done, space[:])
		if match == nil {
			break
		}
		if match[0] == match[1] {
			return nil // \b matches the empty string only within a text
		}
		buf = append(buf, text[done:match[0]]...)
		if done = match[1]; re.verbatim {
			buf = append(buf, template...)
		} else {
			buf = expand(buf, template, text, match)
		}
	}
	return ev.built(out, append(buf, text[done:]...), tag)
}

// nextMatch returns the bounds of the first match from an offset on, and of its
// groups. Taking matches one by one bounds memory and lets a query be cancelled.
func (ev *Evaluator) nextMatch(re *regex, text string, from int, space []int) []int {
	if re.literal != "" {
		if i := strings.Index(text[from:], re.literal); i >= 0 {
			return append(space[:0], from+i, from+i+len(re.literal))
		}
		return nil
	}
	if from == 0 {
		return ev.submatch(re, re.Regexp, text)
	}
	later, err := re.later()
	if err != nil {
		ev.fail(err)
		return nil
	}
	_, size := utf8.DecodeLastRuneInString(text[:from])
	match := ev.submatch(re, later, text[from-size:])
	for i := range match {
		if match[i] >= 0 {
			match[i] += from - size
		}
	}
	if match == nil {
		return nil
	}
	return match[2:]
}

func (ev *Evaluator) submatch(re *regex, engine *regexp.Regexp, text string) []int {
	if re.isSlowOn(text) {
		return engine.FindReaderSubmatchIndex(&watchedText{ev: ev, rest: text})
	}
	return engine.FindStringSubmatchIndex(text)
}

// isTemplate reports whether each $ precedes a digit, and each \ a $ or a \.
func isTemplate(template string) bool {
	for i := 0; i < len(template); i++ {
		c := template[i]
		if c != '$' && c != '\\' {
			continue
		}
		if i++; i == len(template) {
			return false
		}
		if next := template[i]; c == '$' && !lex.IsDigit(next) || c == '\\' && next != '$' && next != '\\' {
			return false
		}
	}
	return true
}

// expand appends a valid template, with the groups of one match filled in.
func expand(dst []byte, template, text string, match []int) []byte {
	groups := len(match) / 2
	for i := 0; i < len(template) && len(dst) <= maxString; i++ {
		if template[i] != '$' {
			if template[i] == '\\' {
				i++
			}
			dst = append(dst, template[i])
			continue
		}
		i++
		group := int(template[i] - '0')
		// A further digit belongs to the number only if there is such a group.
		for i+1 < len(template) && lex.IsDigit(template[i+1]) && group*10+int(template[i+1]-'0') < max(groups, 10) {
			i++
			group = group*10 + int(template[i]-'0')
		}
		if group < groups && match[2*group] >= 0 {
			dst = append(dst, text[match[2*group]:match[2*group+1]]...)
		}
	}
	return dst
}
