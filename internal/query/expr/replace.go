package expr

import (
	"github.com/rdfstore/rdfstore/internal/query/regex"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// replace takes the matches one by one, which bounds memory and lets a query be
// cancelled between them.
func replace(ev *Evaluator, n *node, re *regex.Regexp) (text, tag string, ok bool) {
	text, tag, okText := ev.textOf(n.args[0])
	template, ok := ev.simpleOf(n.args[2])
	if !okText || !ok || re.MatchesEmpty() || !re.Verbatim() && !isTemplate(template) {
		return "", "", false
	}
	buf, done := ev.buffer(n), 0
	for len(buf) <= maxString && (done == 0 || done < len(text)) {
		match, err := ev.matcher.Find(re, text, done)
		if err != nil {
			ev.fail(err)
			return "", "", false
		}
		if match == nil {
			break
		}
		if match[0] == match[1] || ev.cancelled() { // \b matches the empty string only within a text
			return "", "", false
		}
		buf = append(buf, text[done:match[0]]...)
		if done = match[1]; re.Verbatim() {
			buf = append(buf, template...)
		} else {
			buf = expand(buf, template, text, match)
		}
	}
	if done == 0 {
		return text, tag, true
	}
	return ev.built(n, append(buf, text[done:]...), tag)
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
