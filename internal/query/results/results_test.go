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
