package expr

import (
	"github.com/rdfstore/rdfstore/rdf"
)

func langDir(ev *Evaluator, n *node) (text, tag string, ok bool) {
	a := ev.eval(n.args[0])
	if a == nil || a.kind() != rdf.KindLiteral {
		return "", "", false
	}
	return ev.term(a).Direction().String(), "", true
}

func hasLang(ev *Evaluator, _, a *value) *value {
	return boolean(a.kind() == rdf.KindLiteral && ev.term(a).Language() != "")
}

func hasLangDir(ev *Evaluator, _, a *value) *value {
	return boolean(a.kind() == rdf.KindLiteral && ev.term(a).Direction() != rdf.NoDirection)
}

var directions = map[string]rdf.Direction{"ltr": rdf.LeftToRight, "rtl": rdf.RightToLeft}

func strLangDir(ev *Evaluator, n *node) *value {
	text, tag := ev.eval(n.args[0]), ev.eval(n.args[1])
	name, ok := ev.simpleOf(n.args[2])
	if !ok || directions[name] == rdf.NoDirection {
		return nil
	}
	tagged := strLang(ev, ev.register(n), text, tag)
	if tagged == nil {
		return nil
	}
	return tagged.setTerm(rdf.DirLangString(tagged.term.Value(), tagged.term.Language(), directions[name]))
}
