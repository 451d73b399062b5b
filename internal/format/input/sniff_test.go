package input_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/rdfstore/rdfstore/internal/format/input"
)

func TestBrokenFilesGetTheirOwnFormatsError(t *testing.T) {
	const object = `{"@id": "e:s", "e:p": 1}`
	for _, c := range [][3]string{
		{"a.jsonld", "// made by a script\n" + object, "JSON"},
		{"a.jsonld", "/* a: b */" + object, "JSON"},
		{"a.jsonld", "# a comment\n" + object, "JSON"},
		{"a.jsonld", "callback(" + object + ")", "JSON"},
		{"a.jsonld", "{id: 1}", "JSON"},
		{"a.jsonld", `"@context": {}`, "JSON"},
		{"a.jsonld", "null", "JSON"},
		{"a.json", "// a comment\n" + object, "JSON"},
		{"a", "{'@id': 'e:s'}", "JSON"},
		{"a.rdf", "<rdf:RDF>\n</rdf:RDF>", `the prefix "rdf" is not declared`},
		{"a.rdf", "junk <e:T xmlns:e='e:'/>", "expected an element"},
		{"a.ttl", "// a comment\n" + statement, "expected a subject"},
	} {
		_, err := load(t, c[0], c[1], input.Options{})
		checkError(t, err, "line 1", c[2])
	}
}

func TestUnusualStarts(t *testing.T) {
	const xml = "<é·:T xmlns:é·='e:'/>"
	for _, c := range [][2]string{
		{"a", xml},
		{"a", "<?xml-stylesheet href='a'?>" + xml},
		{"a", "<?p?>" + xml},
		{"a.rdf", strings.Repeat("\n", 20_000) + xml},
		{"a.jsonld", strings.Repeat(" ", 20_000) + `{"e:p": 1}`},
		{"a", `[[{"e:p": 1}]]`},
		{"a.owl", strings.Repeat("# a long licence\n", 2000) + statement},
		{"a.owl", "[] a <e:T> ."},
		{"a.owl", "[ <e:p> 1 ] ."},
		{"a.rdf", "_:a # b\n<e:p> 1 ."},
		{"a.rdf", "<e:g> { <e:s> a <e:T> }"},
		{"a.jsonld", "prefix : <e:> :s :p :o ."},
	} {
		if quads, err := load(t, c[0], c[1], input.Options{}); err != nil || len(quads) != 1 {
			t.Errorf("%s, %.40q: got %v, %v", c[0], c[1], quads, err)
		}
	}
}

func TestDeclaredEncodings(t *testing.T) {
	document := func(encoding, value string) string {
		return "<?xml version='1.0'" + strings.Repeat(" ", 300) + "encoding='" + encoding + "'?><e:T xmlns:e='e:' e:p='" + value + "'/>"
	}
	ebcdic, _ := charmap.CodePage037.NewEncoder().String(document("IBM037", "é"))
	for _, c := range []struct{ text, named, want string }{
		{document("ISO-8859-1", "\x81\x80\xe9"), "", "\u0081\u0080é"},
		{document("latin1", "\x93"), "", "\u0093"},
		{document("ISO-8859-1", "\x80"), "iso-8859-1", "\u0080"},
		{document("ISO-8859-1", "\x80"), "windows-1252", "€"},
		{document("UTF-8", "\x80\x81"), "latin1", "€\u0081"},
		{document("iso-8859-2", "\x81\xb1"), "", "\u0081ą"},
		{document("ISO-8859-9", "\x80\xfd"), "", "\u0080ı"},
		{document("Shift_JIS", "\x82\xa0"), "", "あ"},
		{document("GB2312", "\xd6\xd0"), "", "中"},
		{ebcdic, "", "é"},
	} {
		quads, err := load(t, "a.rdf", c.text, input.Options{Encoding: c.named})
		if err != nil || len(quads) != 2 || quads[1].Object.Value() != c.want {
			t.Errorf("got %v, %v; want %q", quads, err, c.want)
		}
	}
	for encoding, want := range map[string]string{"US-ASCII": "not valid US-ASCII", "windows-1252": "not valid windows-1252", "UTF-7": "unknown encoding"} {
		_, err := load(t, "a.rdf", document(encoding, "\x81"), input.Options{})
		checkError(t, err, want)
	}
}
