package expr

import (
	"crypto/rand"
	"fmt"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

func isKind(kind rdf.Kind) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		if v := ev.eval(n.args[0]); v != nil {
			return boolean(v.kind() == kind)
		}
		return nil
	}
}

func isNumeric(ev *Evaluator, _, a *value) *value {
	_, ok := ev.number(a)
	return boolean(ok)
}

func str(ev *Evaluator, n *node) (text, tag string, ok bool) {
	arg := n.args[0]
	if arg.isString {
		text, _, ok = ev.textOf(arg)
		return text, "", ok
	}
	if arg.variable {
		if key := ev.variableKey(arg); key != "" {
			text, _ = splitKey(key)
			return text, "", true
		}
	}
	if a := ev.eval(arg); a.hasText() {
		return ev.term(a).Value(), "", true
	}
	return "", "", false
}

func lang(ev *Evaluator, n *node) (text, tag string, ok bool) {
	a := ev.eval(n.args[0])
	switch {
	case a == nil || a.kind() != rdf.KindLiteral:
		return "", "", false
	case a.id.IsInline():
		return "", "", true
	}
	return ev.term(a).Language(), "", true
}

func datatype(ev *Evaluator, out, a *value) *value {
	switch {
	case a.id.IsInline():
		return out.setTerm(rdf.IRI(a.id.Datatype()))
	case a.kind() == rdf.KindLiteral:
		return out.setTerm(rdf.IRI(ev.term(a).Datatype()))
	}
	return nil
}

func makeIRI(ev *Evaluator, out, a *value) *value {
	if a.kind() == rdf.KindIRI {
		return a
	}
	text, ok := ev.simple(a)
	if ok && ev.env.Base != "" && !iri.IsAbsolute(text) {
		text = iri.Resolve(ev.env.Base, text)
	}
	if !ok || iri.Check(text) != nil {
		return nil
	}
	return out.setTerm(rdf.IRI(text))
}

func strDT(ev *Evaluator, out, a, b *value) *value {
	text, ok := ev.simple(a)
	if !ok || b.kind() != rdf.KindIRI || ev.term(b).Value() == vocab.RDFLangString || ev.term(b).Value() == vocab.RDFDirLangString {
		return nil
	}
	return out.setTerm(rdf.Literal(text, ev.term(b).Value()))
}

func strLang(ev *Evaluator, out, a, b *value) *value {
	text, okText := ev.simple(a)
	tag, okTag := ev.simple(b)
	if !okText || !okTag || tag == "" || lex.LangTagLen(tag) != len(tag) {
		return nil
	}
	return out.setTerm(rdf.LangString(text, tag))
}

// labelled is the scope of the nodes that BNODE makes from a string.
var labelled = rdf.NewScope()

// blankNode gives one node for each string and solution. What stands for the
// solution is a fresh node: the row's own, or a second argument that the parser
// adds when several expressions of a SELECT have to agree.
func blankNode(ev *Evaluator, n *node) *value {
	out := ev.register(n)
	if len(n.args) == 0 {
		return out.setID(ev.terms.NewBlank())
	}
	label, ok := ev.simpleOf(n.args[0])
	if !ok {
		return nil
	}
	if len(n.args) == 2 {
		if seed := ev.eval(n.args[1]); seed != nil {
			ev.rowSeed = ev.id(seed)
		}
	}
	if ev.rowSeed == ids.None {
		ev.rowSeed = ev.terms.NewBlank()
	}
	return out.setID(ev.terms.ID(labelled.Blank(strconv.FormatUint(uint64(ev.rowSeed), 36) + " " + label)))
}

func uuid(prefix string, term func(string) rdf.Term) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		var b [16]byte
		_, _ = rand.Read(b[:])                      // never fails
		b[6], b[8] = b[6]&0x0f|0x40, b[8]&0x3f|0x80 // version 4, variant 1
		return ev.register(n).setTerm(term(fmt.Sprintf("%s%x-%x-%x-%x-%x", prefix, b[:4], b[4:6], b[6:8], b[8:10], b[10:])))
	}
}
