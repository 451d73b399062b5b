package results

import (
	"io"
	"strings"
	"testing"
)

func mustRead(t *testing.T, read func(io.Reader) (*Set, error), text string) *Set {
	t.Helper()
	set, err := read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestFormsThatOtherStoresWrite(t *testing.T) {
	want := mustRead(t, ReadTSV, "\uFEFF$a\t?b\r\n_:x\t1\r\n\t'a'@EN")
	for _, got := range []*Set{
		mustRead(t, ReadJSON, `{"results": {"ordered": true, "bindings": [
			{"a": {"type": "bnode", "value": "nodeID://b1"},
			 "b": {"type": "typed-literal", "value": "1", "datatype": "http://www.w3.org/2001/XMLSchema#integer"}},
			{"b": {"type": "literal", "value": "a", "xml:lang": "en"}}]},
			"head": {"link": [], "vars": ["b", "a"]}}`),
		mustRead(t, ReadXML, `<r:sparql xmlns:r="http://www.w3.org/2005/sparql-results#">
			<r:head><r:variable name="a"/><r:variable name="b"/><r:link href="x"/></r:head><r:results>
			<r:result><r:binding name="a"> <r:bnode>r1</r:bnode> </r:binding>
			<r:binding name="b"><r:literal datatype="http://www.w3.org/2001/XMLSchema#integer">1</r:literal></r:binding></r:result>
			<r:result><r:binding name="b"><r:literal xml:lang="en"><![CDATA[a]]></r:literal></r:binding></r:result>
			</r:results></r:sparql>`),
	} {
		if same, err := Equivalent(t.Context(), got, want, true); !same || err != nil {
			t.Errorf("got %v, %v", got, err)
		}
	}
}

func TestMalformedResults(t *testing.T) {
	for text, read := range map[string]func(io.Reader) (*Set, error){
		`{"error": "busy"}`: ReadJSON,
		`{"head": {"vars": []}, "results": {"bindings": [{"a": {"type": "uri", "value": "a:b"}}]}}`: ReadJSON,
		`{"head": {"vars": ["a"]}, "results": {"bindings": [{"a": {"type": "triple"}}]}}`:           ReadJSON,
		`<html><body>busy</body></html>`:      ReadXML,
		`<sparql><head/><results><result/>`:   ReadXML,
		"":                                    ReadTSV,
		"busy\n":                              ReadTSV,
		"?a\t?b\n1\n":                         ReadTSV,
		"?a\n<http://example.org/cut-short\n": ReadTSV,
	} {
		if set, err := read(strings.NewReader(text)); err == nil {
			t.Errorf("%q gave %v", text, set)
		}
	}
}

func TestIllFormedAnswers(t *testing.T) {
	inJSON := func(vars, row string) string {
		return `{"head": {"vars": [` + vars + `]}, "results": {"bindings": [` + row + `]}}`
	}
	inXML := func(row string) string {
		return `<sparql><head><variable name="v"/></head><results><result>` + row + `</result></results></sparql>`
	}
	const term, binding = `{"type": "uri", "value": "e:a"}`, `<binding name="v"><uri>e:a</uri></binding>`
	triple := func(s, o string) string {
		return `{"type": "triple", "value": {"subject": ` + s + `, "predicate": ` + term + `, "object": ` + o + `}}`
	}
	for _, c := range [][2]string{
		{inJSON(`"v", "v"`, `{"v": `+term+`}`), "listed twice"},
		{inJSON(`"?v"`, ``), "not the name"},
		{inJSON(`null`, ``), "expected the name"},
		{inJSON(`"v"`, `{"v": `+term+`, "v": `+term+`}`), "repeated"},
		{inJSON(`"v"`, `null`), "an object of bindings"},
		{inJSON(`"v"`, `{"v": null}`), "a type and a value"},
		{inJSON(`"v"`, `{"v": {"type": "literal"}}`), "a type and a value"},
		{inJSON(`"v"`, `{"v": {"type": "literal", "value": 1}}`), "must be a string"},
		{inJSON(`"v"`, `{"v": {"type": "literal", "value": "\ud800"}}`), "surrogate"},
		{inJSON(`"v"`, `{"v": {"type": "literal", "value": "`+"\xe9"+`"}}`), "UTF-8"},
		{inJSON(`"v"`, `{"v": {"type": "literal", "value": "", "xml:lang": "en", "datatype": "e:t"}}`), "both"},
		{inJSON(`"v"`, `{"v": {"type": "literal", "value": "", "xml:lang": "e n"}}`), "language tag"},
		{inJSON(`"v"`, `{"v": {"type": "uri", "value": "e:a", "xml:lang": "en"}}`), "only a literal"},
		{inJSON(`"v"`, `{"v": {"type": "uri", "value": "e:a b"}}`), "invalid"},
		{inJSON(`"v"`, `{"v": {"type": "literal", "value": "", "xml:lang": "en", "its:dir": "up"}}`), "ltr or rtl"},
		{inJSON(`"v"`, `{"v": {"type": "literal", "value": "", "its:dir": "ltr"}}`), "needs a language"},
		{inJSON(`"v"`, `{"v": `+triple(triple(term, term), term)+`}`), "older RDF-star"},
		{inJSON(`"v"`, `{"v": `+strings.Repeat(`{"type": "triple", "value": {"object": `, 65)+term+strings.Repeat("}}", 65)+`}`), "nesting"},
		{inXML(`<binding name="v"><triple><subject><uri>e:a</uri></subject></triple></binding>`), "needs a subject"},
		{inXML(`<binding name="v">` + strings.Repeat("<triple><object>", 65)), "nesting"},
		{inJSON(`"v"`, ``) + inJSON(`"v"`, ``), "one object"},
		{`{"head": {"vars": []}, "results": {}}`, "bindings"},
		{`{"results": {"bindings": []}}`, "vars"},
		{`{"head": {}, "boolean": "true"}`, "true or false"},
		{`<sparql><head><variable name="v"/><variable name="v"/></head><results/></sparql>`, "listed twice"},
		{`<sparql><results/></sparql>`, "expected <head>"},
		{`<sparql><head/><results/><results/></sparql>`, "expected <head>"},
		{`<sparql><head/><results><error/></results></sparql>`, "expected <result>"},
		{inXML(binding + binding), "bound twice"},
		{inXML(`<binding name="v"><uri>e:a</uri><uri>e:b</uri></binding>`), "bound twice"},
		{inXML(`<binding name="v"/>`), "no term"},
		{inXML(`<binding name="v"><literal>a<b/></literal></binding>`), "expected text"},
		{inXML(binding) + "Query timed out", "not text"},
		{"Query timed out", "neither JSON nor XML"},
	} {
		if set, err := Read(t.Context(), strings.NewReader(c[0]), ""); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s:\ngot  %v, %v\nwant %s", c[0], set, err, c[1])
		}
	}
}

func TestAnswersInAnyXML(t *testing.T) {
	answer := func(prolog, value string) string {
		return prolog + `<sparql><head><variable name="v"/></head><results><result><binding name="v"><literal>` +
			value + `</literal></binding></result></results></sparql>`
	}
	for _, c := range []struct{ text, charset, want string }{
		{answer(`<?xml version="1.1"?><!DOCTYPE sparql [<!ENTITY e "&#1;">]>`, "&e;"), "", "\x01"},
		{answer(`<?xml version="1.0" encoding="ISO-8859-1"?>`, "\x81\xe9"), "utf-8", "\u0081é"},
		{answer("", "\xe9"), "iso-8859-1", "é"},
		{"\xff\xfe" + strings.Join(strings.Split(answer("", "a"), ""), "\x00") + "\x00", "", "a"},
	} {
		if set, err := Read(t.Context(), strings.NewReader(c.text), c.charset); err != nil || set.Rows[0][0].Value() != c.want {
			t.Errorf("%q: got %v, %v", c.text, set, err)
		}
	}
}

func TestEquivalent(t *testing.T) {
	for _, c := range []struct {
		a, b               string
		ordered, unordered bool
	}{
		{"?a\n_:x\n_:y\n_:x", "?a\n_:p\n_:q\n_:p", true, true},
		{"?a\n_:x\n_:y\n_:x", "?a\n_:p\n_:p\n_:q", false, true},
		{"?a\n_:x\n_:y", "?a\n_:p\n_:p", false, false},
		{"?a\n1\n1\n2", "?a\n1\n2\n2", false, false},
		{"?a\n\n1\n", "?a\n1\n\n", false, true},
		{"?a\n1", "?a\n01", false, false},
		{"?a\n", "?b\n", false, false},
		{"true", "false", false, false},
		{"false", "?a\n", false, false},
	} {
		for ordered, want := range map[bool]bool{true: c.ordered, false: c.unordered} {
			if got, err := Equivalent(t.Context(), mustRead(t, ReadTSV, c.a), mustRead(t, ReadTSV, c.b), ordered); got != want || err != nil {
				t.Errorf("%q and %q, ordered %v: got %v, %v", c.a, c.b, ordered, got, err)
			}
		}
	}
}
