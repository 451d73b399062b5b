package expr

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/fault"
	"github.com/rdfstore/rdfstore/internal/lex"
	"github.com/rdfstore/rdfstore/rdf"
)

// maxMatches bounds the list of matches, which package regexp only gives whole.
const maxMatches = 1 << 20

var errManyMatches error = &fault.LimitError{Limit: "REPLACE", Max: maxMatches, Unit: "matches in one string"}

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
	substitute := func(match []int) {
		buf = append(buf, text[done:match[0]]...)
		if done = match[1]; re.verbatim {
			buf = append(buf, template...)
		} else {
			buf = expand(buf, template, text, match)
		}
	}
	for re.literal != "" && len(buf) <= maxString {
		i := strings.Index(text[done:], re.literal)
		if i < 0 {
			break
		}
		substitute([]int{done + i, done + i + len(re.literal)})
	}
	if re.literal == "" {
		all := re.FindAllStringSubmatchIndex(text, maxMatches+1)
		if len(all) > maxMatches {
			return ev.fail(errManyMatches)
		}
		for i := 0; i < len(all) && len(buf) <= maxString; i++ {
			substitute(all[i])
		}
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
