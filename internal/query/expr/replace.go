package expr

import (
	"github.com/rdfstore/rdfstore/internal/query/regex"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/rdf"
)

// replace takes the matches one by one, which bounds memory and lets a query be
// cancelled between them.
func replace(ev *Evaluator, n *node, re *regex.Regexp) *value {
	text, tag, okText := ev.text(ev.eval(n.args[0]))
	template, ok := ev.simple(ev.eval(n.args[2]))
	if !okText || !ok || re.MatchesEmpty() || !re.Verbatim() && !isTemplate(template) {
		return nil
	}
	out := ev.register(n)
	buf, done := out.buf[:0], 0
	for len(buf) <= maxString {
		match, err := ev.matcher.Find(re, text, done)
		if err != nil {
			return ev.fail(err)
		}
		if match == nil {
			break
		}
		if match[0] == match[1] || ev.cancelled() { // \b matches the empty string only within a text
			return nil
		}
		buf = append(buf, text[done:match[0]]...)
		if done = match[1]; re.Verbatim() {
			buf = append(buf, template...)
		} else {
			buf = expand(buf, template, text, match)
		}
	}
	if done == 0 {
		return out.setTerm(rdf.LangString(text, tag))
	}
	return ev.built(out, append(buf, text[done:]...), tag)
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
