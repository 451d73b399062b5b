package sparql

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// The versions that a text can be held to.
const (
	Version11 = "1.1"
	Version12 = "1.2"
)

// declareVersion reads what follows VERSION. The labels of 1.2 choose its meanings
// for the rest of the text. Any other is only a hint, as the standard allows.
func (p *parser) declareVersion() {
	if p.tok.kind != stringToken || quoteLength(p.tok.text) > 1 {
		p.expected(`a version in plain quotes, such as "1.2"`)
	}
	at := p.tok
	label, _, _ := strings.Cut(p.quoted(), "-") // as in 1.2-basic
	if p.meaning12 = label == Version12 || p.version == Version12; p.meaning12 && p.unescaped {
		p.failAt(at, "SPARQL 1.2 has escapes only in strings and IRIs")
	}
}

// extension stops at the current token, a keyword that the standards lack, if the
// text is held to one of them.
func (l *lexer) extension() {
	if l.strict() {
		l.failAt(l.tok, "%s is not part of SPARQL %s", l.tok.symbol, l.version)
	}
}

func (l *lexer) strict() bool { return l.version != "" }

// since12 stops at the current token, which is new in SPARQL 1.2, if the text is
// held to 1.1.
func (l *lexer) since12() {
	if l.version == Version11 {
		l.failAt(l.tok, "%s is not part of SPARQL 1.1; it needs 1.2", l.tok.text)
	}
}

// condition returns e for a place that takes its effective boolean value. The
// operators do that as SPARQL 1.1 says, so 1.2 has to ask for its own rule.
func (p *parser) condition(e algebra.Expr) algebra.Expr {
	if !p.meaning12 || givesBoolean(e) {
		return e
	}
	return call(algebra.Truth12, e)
}

// givesBoolean reports whether e is sure to be true, false or an error.
func givesBoolean(e algebra.Expr) bool {
	switch e := e.(type) {
	case *algebra.Exists:
		return true
	case *algebra.Const:
		return e.Term.Datatype() == vocab.XSDBoolean && (e.Term.Value() == "true" || e.Term.Value() == "false")
	case *algebra.Call:
		return tests[e.Func]
	}
	return false
}

// tests holds the operators and functions whose result is a boolean.
var tests = func() map[algebra.Func]bool {
	set := map[algebra.Func]bool{}
	for name := range strings.FieldsSeq(`|| && ! = != < <= > >= IN BOUND SAMETERM ISIRI ISBLANK ISLITERAL ISNUMERIC ISTRIPLE
		HASLANG HASLANGDIR LANGMATCHES REGEX CONTAINS STRSTARTS STRENDS`) {
		set[algebra.Func(name)] = true
	}
	return set
}()
