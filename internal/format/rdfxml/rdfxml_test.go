package rdfxml

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

func document(doctype, body string) string {
	if doctype != "" {
		doctype = "<!DOCTYPE rdf:RDF [" + doctype + "]>"
	}
	return doctype + `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="e:">` + "\n" + body + "</rdf:RDF>"
}

func about(properties string) string {
	return `<rdf:Description rdf:about="e:s">` + properties + `</rdf:Description>`
}

func parse(r io.Reader, o turtle.Options) (quads []rdf.Quad, err error) {
	term := func(key []byte) rdf.Term { return termkey.Term(string(key)) }
	err = Parse(context.Background(), r, o, turtle.SinkFunc(func(s, p, o, g []byte) error {
		quads = append(quads, rdf.Quad{Subject: term(s), Predicate: term(p), Object: term(o), Graph: term(g)})
		return nil
	}))
	return quads, err
}

var objectCases = []struct{ name, text, want string }{
	{"nested entities", document(`<!ENTITY b "&a;/b&#233;&amp;"><!-- <!ENTITY a "no"> --><!ENTITY a 'e:a'><!ENTITY a "later">`,
		about(`<e:p rdf:resource="&b;"/>`)), "e:a/bé&"},
	{"entities that are never used", document(`<!ENTITY x SYSTEM "other.xml"><!ENTITY loop "&loop;">`,
		about(`<!-- &x; --><e:p>a<![CDATA[&loop;<]]>b</e:p>`)), "a&loop;<b"},
	{"a name of the fifth edition", document("", about("<e:județ>Cluj</e:județ>")), "Cluj"},
	{"XML 1.1", `<?xml version="1.1"?>` + document("", about("<e:p>&#1;</e:p>")), "\x01"},
	{"an entity of two lines", document("<!ENTITY x 'a\r\nb'>", about("<e:p>&x;</e:p>")), "a\nb"},
	{"the same in an attribute", document("<!ENTITY x 'a\r\nb'>", "<rdf:Description e:p='&x;'/>"), "a b"},
	{"markup in an entity", document(`<!ENTITY x "<e:p>a</e:p>">`, about("&x;")), "a"},
	{"a default value", document(`<!ATTLIST e:p rdf:resource CDATA "e:o">`, about("<e:p/>")), "e:o"},
	{"concatenated files", document("", "") + "\n\uFEFF<?xml version='1.0'?>" + document(`<!ENTITY x "a">`, about("<e:p>&x;</e:p>")), "a"},
	{"white space in an attribute", document("", "<rdf:Description e:p='a\r\n\tb&#10;c'/>"), "a  b\nc"},
	{"line ends in text", document("", about("<e:p>a\r\nb\rc&#13;\t</e:p>")), "a\nb\nc\r\t"},
	{"a pretty-printed empty element", document("", about("<e:p rdf:resource='e:o'>\n </e:p>")), "e:o"},
	{"an XML literal", document("", about(`<e:p rdf:parseType="Literal" xmlns:u="u:"><b xmlns="h:" z='"' e:a="1" a="&#9;">x&gt;<i/></b><!--c--></e:p>`)),
		`<b xmlns="h:" xmlns:e="e:" a="&#x9;" z="&quot;" e:a="1">x&gt;<i></i></b><!--c-->`},
}

func TestObjects(t *testing.T) {
	for _, c := range objectCases {
		for _, r := range []io.Reader{strings.NewReader(c.text), iotest.OneByteReader(strings.NewReader(c.text))} {
			if quads, err := parse(r, turtle.Options{}); err != nil || len(quads) != 1 || quads[0].Object.Value() != c.want {
				t.Errorf("%s: got %v, %v; want %q", c.name, quads, err, c.want)
			}
		}
	}
}

var errorCases = []struct{ text, want string }{
	{document(`<!ENTITY x SYSTEM "other.xml">`, about("<e:p>&x;</e:p>")), "never read"},
	{document(`<!ENTITY x "&y;"><!ENTITY y "&x;">`, about("<e:p>&x;</e:p>")), "cycle"},
	{"<?xml version='1.0'?>" + document("", "") + "<?xml version='1.1'?>" + document("", ""), "one version"},
	{document(`<!ENTITY x "x">`, "") + document("", about("<e:p>&x;</e:p>")), "not declared"},
	{document("", about("<e:p>&nbsp;</e:p>")), "&nbsp;"},
	{document("", "\r\n\r"+about("<e:p>é</e:q>")), `line 4, column 40: at "</e:q>": expected </e:p>`},
	{document("", about("<f:p/>")), `the prefix "f" is not declared`},
	{document("", about("<e:p>a <e:b/></e:p>")), "parseType"},
	{document("", about("<e:p><e:A/><e:B/></e:p>")), "one node element"},
	{document("", about("\n stray")), `line 3, column 2: at "stray"`},
	{document("", about("<e:p>caf\xe9</e:p>")), "name its encoding"},
	{document("", about("<e:p>caf\xe9\n\n</e:p>")), "line 2, "},
	{document("", about("<e:p rdf:resource='o'/>")), "no base"},
	{document("", about("<e:p rdf:resource='e:a b'/>")), "(invalid statement)"},
	{document("", "<e:A e:p='1' e:p='2'/>"), "repeated"},
	{strings.TrimSuffix(document("", about("")), "</rdf:RDF>"), "the input ends"},
	{"<catalog><book/></catalog>", "does not seem to be RDF/XML"},
}

func TestErrors(t *testing.T) {
	for _, c := range errorCases {
		_, err := parse(strings.NewReader(c.text), turtle.Options{})
		if _, ok := errors.AsType[*errs.SyntaxError](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q:\ngot  %v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestSkipsBadTriples(t *testing.T) {
	var lines []int
	quads, err := parse(strings.NewReader(document("", about("<e:p rdf:resource='e:a b'/>\n<e:p>kept</e:p>\n<e:p xml:lang='en_US'>x</e:p>"))),
		turtle.Options{OnInvalid: func(bad *errs.SyntaxError) error { lines = append(lines, bad.Line); return nil }})
	if err != nil || len(quads) != 1 || quads[0].Object != rdf.String("kept") || !slices.Equal(lines, []int{2, 4}) {
		t.Errorf("got %v, skipping lines %v: %v", quads, lines, err)
	}
}

func TestLimits(t *testing.T) {
	doubling := `<!ENTITY e0 "text">`
	for i := range 50 {
		doubling += fmt.Sprintf(`<!ENTITY e%d "&e%d;&e%[2]d;">`, i+1, i)
	}
	for text, want := range map[string]string{
		document(doubling, about("<e:p>&e50;</e:p>")):                                   "entity expansion",
		document(doubling, about("<e:p e:q='"+strings.Repeat("&e16;", 10_000)+"'/>")):   "entity expansion",
		document("", strings.Repeat("<e:A><e:p>", turtle.MaxDepth)):                     "nesting depth",
		document("", "<e:A xmlns:f='f:"+strings.Repeat("f", turtle.MaxNamespace)+"'/>"): "prefix or base IRI size",
	} {
		_, err := parse(strings.NewReader(text), turtle.Options{})
		if limit, ok := errors.AsType[*errs.LimitError](err); !ok || limit.Limit != want {
			t.Errorf("got %v, want the %s limit", err, want)
		}
	}
}

func FuzzRDFXML(f *testing.F) {
	for _, c := range objectCases {
		f.Add(c.text)
	}
	for _, c := range errorCases {
		f.Add(c.text)
	}
	for _, c := range versionCases {
		f.Add(document("", c.body[:min(len(c.body), 300)]))
	}
	f.Add(document("", about(openTerm+`<e:p rdf:nodeID="a"/>`+closeTerm+`<e:p rdf:annotationNodeID="a" rdf:parseType="Resource"/>`)))
	f.Add(document("", `<e:A rdf:ID="a" xml:base="/x"><rdf:li rdf:ID="b" rdf:parseType="Collection"><e:B rdf:nodeID="n"/></rdf:li>`+
		`<e:p rdf:parseType="Resource" xml:lang="en"><e:q rdf:datatype="t">1</e:q><e:r e:a="1"/></e:p></e:A>`))
	f.Fuzz(func(t *testing.T, text string) {
		o := turtle.Options{Base: "http://b/c", OnInvalid: func(*errs.SyntaxError) error { return nil }}
		quads, _ := parse(strings.NewReader(text), o)
		for _, q := range quads {
			if err := q.Validate(); err != nil {
				t.Errorf("%q gives %v: %v", text, q, err)
			}
		}
	})
}

func BenchmarkParse(b *testing.B) {
	text := document("", strings.Repeat(about(`<e:name xml:lang="en">A name</e:name>`+"\n"+`<e:knows rdf:resource="http://example.org/other"/>`)+"\n", 10_000))
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		err := Parse(b.Context(), strings.NewReader(text), turtle.Options{}, turtle.SinkFunc(func(_, _, _, _ []byte) error { return nil }))
		if err != nil {
			b.Fatal(err)
		}
	}
}
