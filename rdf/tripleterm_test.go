package rdf_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"unsafe"

	"github.com/rdfstore/rdfstore/rdf"
)

var exS, exP = rdf.IRI("urn:s"), rdf.IRI("urn:p")

func nest(depth int, core rdf.Term) rdf.Term {
	for range depth {
		core = rdf.TripleTerm(exS, exP, core)
	}
	return core
}

func TestTripleTermKeepsItsParts(t *testing.T) {
	if size := unsafe.Sizeof(rdf.Term{}); size > 2*unsafe.Sizeof("")+8 {
		t.Errorf("a Term has grown to %d bytes", size)
	}
	parts := []rdf.Term{{}, exS, rdf.Blank("a"), rdf.NewScope().Blank("a"), rdf.Var("a"), rdf.String(strings.Repeat("\x00a", 200)),
		rdf.LangString("a", "en"), rdf.DirLangString("a", "EN", rdf.RightToLeft), rdf.Integer(1), nest(3, rdf.Blank("a"))}
	seen := map[rdf.Term]bool{}
	for _, s := range parts {
		for _, o := range parts {
			term := rdf.TripleTerm(s, exP, o)
			if got, ok := term.Triple(); !ok || got != (rdf.Triple{s, exP, o}) || seen[term] || term != rdf.TripleTerm(s, exP, o) {
				t.Errorf("%v has the parts %v, or equals another term", term, got)
			}
			if term.Value() != "" || term.Datatype() != "" || term.Language() != "" || term.Scope() != (rdf.Scope{}) {
				t.Errorf("%v passes for another kind of term", term)
			}
			seen[term] = true
		}
	}
}

func TestNewTermsAsText(t *testing.T) {
	for text, term := range map[string]rdf.Term{
		`"a"@en-gb--ltr`:                      rdf.DirLangString("a", "en-GB", rdf.LeftToRight),
		`<<( _:a <urn:p> "a )>>"@ar--rtl )>>`: rdf.TripleTerm(rdf.Blank("a"), exP, rdf.DirLangString("a )>>", "ar", rdf.RightToLeft)),
		`<<( <<( ?s ?p "\" " )>> <urn:p> <<( <urn:s> <urn:p> _:b )>> )>>`: rdf.TripleTerm(
			rdf.TripleTerm(rdf.Var("s"), rdf.Var("p"), rdf.String(`" `)), exP, nest(1, rdf.Blank("b"))),
	} {
		var back rdf.Term
		data, _ := json.Marshal(term)
		if err := json.Unmarshal(data, &back); err != nil || back != term || term.String() != text {
			t.Errorf("%s is written %v and read as %v, %v", text, term, back, err)
		}
	}
	for _, text := range []string{"<<(", "<<( )>>", "<<( <a:b> <a:b> )>>", "<<( <a:b> <a:b> <a:b> )>> ", "<<( <a:b> <a:b> <a:b> <a:b> )>>",
		nest(rdf.MaxNesting+1, exS).String(), strings.Repeat("<<( ", 1e6)} {
		if err := new(rdf.Term).UnmarshalText([]byte(text)); !errors.Is(err, rdf.ErrInvalid) {
			t.Errorf("%.60s: got %v", text, err)
		}
	}
}

func TestValidateNewTerms(t *testing.T) {
	for term, valid := range map[rdf.Term]bool{
		nest(rdf.MaxNesting, rdf.Integer(1)):                 true,
		nest(rdf.MaxNesting+1, rdf.Integer(1)):               false,
		nest(2, rdf.Var("v")):                                false,
		nest(1, rdf.Term{}):                                  false,
		rdf.TripleTerm(rdf.Integer(1), exP, exS):             false,
		rdf.TripleTerm(nest(1, exS), exP, exS):               false,
		rdf.TripleTerm(exS, rdf.Blank("p"), exS):             false,
		nest(1, rdf.DirLangString("", "a", rdf.LeftToRight)): true,
		rdf.DirLangString("", "en", 7):                       false,
		rdf.LangString("", "en--ltr"):                        false,
	} {
		if err := (rdf.Quad{Subject: exS, Predicate: exP, Object: term}).Validate(); (err == nil) != valid {
			t.Errorf("%.80v: got %v", term, err)
		}
	}
	inner := nest(1, exS)
	for _, q := range []rdf.Quad{rdf.Triple{inner, exP, exS}.In(exS), rdf.Triple{exS, inner, exS}.In(exS), rdf.Triple{exS, exP, exS}.In(inner)} {
		if q.Validate() == nil {
			t.Errorf("%v is valid", q)
		}
	}
}

func TestEquivalentRenamesInsideTripleTerms(t *testing.T) {
	a, b, c := rdf.Blank("a"), rdf.Blank("b"), rdf.Blank("c")
	graph := func(subject, outer, inner, object rdf.Term) rdf.Graph {
		return rdf.Graph{{subject, exP, rdf.TripleTerm(outer, exP, rdf.TripleTerm(inner, exP, object))}}
	}
	// The graphs of one row are equivalent, and those of two rows are not.
	classes := [][]rdf.Graph{
		{graph(a, a, b, c), graph(c, c, a, b)},
		{graph(a, b, a, c), graph(b, c, b, a)},
		{graph(a, b, c, a)},
		{graph(a, b, c, exS), graph(c, b, a, exS)},
		{graph(a, b, exS, c)},
		{graph(a, exS, exS, exS), graph(b, exS, exS, exS)},
		{{{a, exP, b}}},
		{{{a, exP, nest(1, b)}}},
	}
	for i, left := range classes {
		for j, right := range classes {
			g, h := left[0], right[len(right)-1]
			if same, err := g.Equivalent(t.Context(), h); err != nil || same != (i == j) {
				t.Errorf("%v and %v: got %v, %v", g, h, same, err)
			}
		}
	}
}
