package xmlread

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

// outline returns the tokens of a document as text, with nothing escaped.
func outline(text io.Reader) (string, error) {
	var out strings.Builder
	name := func(n Name) string { return strings.TrimPrefix("{"+n.Space+"}", "{}") + n.Local }
	for r := New(context.Background(), text, turtle.Options{}); ; {
		t, err := r.Next()
		if err != nil || t.Kind == EOF {
			return out.String(), err
		}
		switch t.Kind {
		case Start:
			out.WriteString("<" + name(t.Name))
			for _, a := range t.Attrs {
				fmt.Fprintf(&out, " %s=[%s]", name(a.Name), a.Value)
			}
			out.WriteString(">")
		case End:
			out.WriteString("</>")
		case Text:
			out.Write(t.Text)
		default:
			fmt.Fprintf(&out, "(%s|%s)", t.Name.Written, t.Text)
		}
	}
}

func with(subset, root string) string { return "<!DOCTYPE a [" + subset + "]>" + root }

const (
	version11  = `<?xml version="1.1"?>`
	standalone = `<?xml version='1.0' encoding = "UTF-8" standalone="yes" ?>`
)

var wellFormed = []struct{ name, text, want string }{
	{"names of the fifth edition", "<județ ⅰ·‿='1' \U00010000='2'/>", "<județ ⅰ·‿=[1] \U00010000=[2]></>"},
	{"a later version", `<?xml version="1.7"?><a/>`, "<a></>"},
	{"things around the root", "\n<?xml version='1.0'?><?xml-stylesheet a?><!--c--><!DOCTYPE a PUBLIC '-//A' 'a.dtd'><?p?><a/> <!----><?p?>", "<a></>"},
	{"content", "<a>]]&gt;]<![CDATA[<&]]]><!--&x;--><?p  q ?>&#x1F600;&#65;&apos;</a >", "<a>]]>]<&](|&x;)(p|q )😀A'</>"},
	{"line ends", "<a b='1\r\n2\r3\t&#13;'>1\r\n2\r\r3\u0085\u2028<![CDATA[\r\n]]></a>", "<a b=[1 2 3 \r]>1\n2\n\n3\u0085\u2028\n</>"},
	{"line ends of 1.1", version11 + "<a\u0085b='1\u20282'>1\r\u00852\u00853\r\u2028&#x85;</a>", "<a b=[1 2]>1\n2\n3\n\n\u0085</>"},
	{"controls in 1.1", version11 + with("<!ENTITY e '&#1;'>", "<a>&#x1F;&#x80;&e;</a>"), "<a>\x1f\u0080\x01</>"},
	{"line ends in an entity", with("<!ENTITY e 'x\r\ny&#13;&#10;z&#38;#10;'>", "<a b='&e;'>&e;</a>"), "<a b=[x y  z\n]>x\ny\r\nz\n</>"},
	{"markup in an entity", with(`<!ENTITY e "<p:b c='&q;'>&f;</p:b>"><!ENTITY f "<![CDATA[&#38;]]>"><!ENTITY q "'">`, "<a xmlns:p='n'>&e;&e;</a>"),
		"<a><{n}b c=[']>&</><{n}b c=[']>&</></>"},
	{"escapes in an entity", with(`<!ENTITY lt "&#38;#60;"><!ENTITY e "&#38;#38;&amp;amp;&lt;">`, "<a b='&e;'>&e;</a>"), "<a b=[&&amp;<]>&&amp;<</>"},
	{"parameter entities", with(`<!ENTITY % x '&#37;y;'><!ENTITY % y '&#60;!ENTITY e "first">'> %x; <!ENTITY e "second">`, "<a>&e;</a>"), "<a>first</>"},
	{"a parameter entity in another's declaration", with(`<!ENTITY % v "'v"><!ENTITY % d "<!ENTITY e '&#37;v;'>">%d;`, "<a>&e;</a>"), "<a>'v</>"},
	{"defaults", with(`<!ENTITY e "n"><!ATTLIST a xmlns CDATA #FIXED "&e;" b CDATA "1" c (x|y) ' x ' d ID #IMPLIED><!ATTLIST a b CDATA "2" d CDATA "3">`,
		"<a><a b=''/></a>"), "<{n}a b=[1] c=[x]><{n}a b=[] c=[x]></></>"},
	{"types", with("<!ATTLIST a b NMTOKENS #REQUIRED c CDATA #IMPLIED d NOTATION (n) #IMPLIED>", "<a b=' x \n y&#32;&#9; ' c=' x  y' d=' n'/>"),
		"<a b=[x y \t] c=[ x  y] d=[n]></>"},
	{"declarations for validation", with(`<!ELEMENT a (b?,(c|d+)*)><!ELEMENT b (#PCDATA|c)*><!ELEMENT c ( #PCDATA )><!ELEMENT d EMPTY>
		<!NOTATION n PUBLIC "n"><!NOTATION m SYSTEM ']>'><!ENTITY u SYSTEM "u" NDATA n><!-- ' ]> --><?p "]>?>`, "<a/>"), "<a></>"},
	{"declarations after an unread entity", with(`<!ENTITY % x SYSTEM "x"><!ATTLIST a b CDATA "1">%x;<!ATTLIST a c CDATA "&u;">`, "<a/>"), "<a b=[1]></>"},
	{"the same, standing alone", standalone + with(`<!ENTITY % x SYSTEM "x">%x;<!ATTLIST a c CDATA "2">`, "<a/>"), "<a c=[2]></>"},
	{"namespaces", `<a xmlns="n" b="1" xml:lang="en"><p:c xmlns:p="m" xmlns="" p:b="2"><d/></p:c><d/></a>`,
		"<{n}a b=[1] {" + XMLNamespace + "}lang=[en]><{m}c {m}b=[2]><d></></><{n}d></></>"},
}

func TestWellFormed(t *testing.T) {
	for _, c := range wellFormed {
		for _, r := range []io.Reader{strings.NewReader(c.text), iotest.OneByteReader(strings.NewReader(c.text))} {
			if got, err := outline(r); err != nil || got != c.want {
				t.Errorf("%s:\ngot  %q, %v\nwant %q", c.name, got, err, c.want)
			}
		}
	}
}

var illFormed = [][2]string{
	{"<1a/>", "expected a name"},
	{"<a:b:c/>", "a prefix, a colon and a name"},
	{"<a b='1'c='2'/>", "a space and an attribute"},
	{"<a b=1/>", "in quotes"},
	{"<a b='<'/>", "&lt;"},
	{"<a b='1' b='2'/>", "repeated"},
	{"<a xmlns:p='n' xmlns:q='n' p:b='1' q:b='2'/>", "repeated"},
	{"<a xmlns:p=''/>", "empty namespace"},
	{version11 + "<a xmlns:p='n'><b xmlns:p=''><p:c/></b></a>", `"p" is not declared`},
	{"<a xmlns:xml='n'/>", "cannot be bound"},
	{"<a>\r\n]]></a>", "line 2, column 1"},
	{"<a>\nAT&T </a>", "line 2, column 3"},
	{"<a>&#1;</a>", "U+0001"},
	{"<a>&#xD800;</a>", "U+D800"},
	{"<a>&#X41;</a>", "expected a character reference"},
	{"<a>\n<!-- é\x0c --></a>", "line 2, column 7"},
	{"<a>\uFFFF</a>", "U+FFFF"},
	{"<a/>\xc3", "not valid UTF-8"},
	{version11 + "<a>\u0080</a>", "only as &#x80;"},
	{version11 + "<a>&#0;</a>", "U+0000"},
	{"<a><!-- -- --></a>", "may not hold --"},
	{"<a><![CDATA[</a>", "never closed"},
	{"<a></b>", "expected </a>"},
	{"<a/><a/>", "after the root"},
	{"<a/>x", "not text"},
	{"<!-- only -->", "expected an element"},
	{"<!----><?xml version='1.0'?><a/>", "must come first"},
	{"<?xml version='2.0'?><a/>", "1.0 or 1.1"},
	{"<?xml encoding='utf-8'?><a/>", "version"},
	{"<a><?XML a?></a>", "lower case"},
	{with("", with("", "<a/>")), "expected a name"},
	{with("<!ENTITY e '<b>'>", "<a>\n &e;</b></a>"), "line 2, column 2: expected </b>, in the entity &e;"},
	{with("<!ENTITY e '</a><a>'>", "<a>&e;</a>"), "did not open"},
	{with("<!ENTITY e '<b'>", "<a>&e;/></a>"), "in the entity &e;"},
	{with("<!ENTITY e '&#60;'>", "<a b='&e;'/>"), "&lt;"},
	{with("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "<a b='&e;'/>"), "cycle"},
	{with("<!ENTITY % p '&#37;p;'>%p;", "<a/>"), "cycle"},
	{with("<!ENTITY e SYSTEM 'e'>", "<a b='&e;'/>"), "never read"},
	{with("<!ENTITY % p SYSTEM 'p'>%p;<!ENTITY e 'e'>", "<a>&e;</a>"), "never read"},
	{standalone + with("%p;", "<a/>"), "%p; is not declared"},
	{with("<!ENTITY % p 'p'><!ENTITY e '%p;'>", "<a/>"), "only between declarations"},
	{with("<!ENTITY % p '<!ENTITY e '>%p; 'e'>", "<a/>"), "in the entity %p;"},
	{with("<!ENTITY e 'a%20b'>", "<a/>"), "&#37;"},
	{with("<!ATTLIST a b CDATA '&e;'><!ENTITY e 'e'>", "<a/>"), "not declared"},
	{with("<!ATTLIST a b TEXT #IMPLIED>", "<a/>"), "such as CDATA"},
	{with("<!ELEMENT a (b,c|d)>", "<a/>"), "expected ')'"},
	{with("<!ELEMENT a (#PCDATA|b)>", "<a/>"), "expected '*'"},
	{with("<![INCLUDE[]]>", "<a/>"), "expected a declaration"},
}

func TestIllFormed(t *testing.T) {
	for _, c := range illFormed {
		_, err := outline(strings.NewReader(c[0]))
		if _, ok := errors.AsType[*errs.SyntaxError](err); !ok || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%q:\ngot  %v\nwant %s", c[0], err, c[1])
		}
	}
}

func TestLimits(t *testing.T) {
	doubling := func(sign, reference, first string) string {
		subset := fmt.Sprintf("<!ENTITY %s e0 '%s'>", sign, first)
		for i := range 40 {
			subset += fmt.Sprintf("<!ENTITY %s e%d '%se%d;%[3]se%[4]d;'>", sign, i+1, reference, i)
		}
		return subset
	}
	var chain string
	for i := range 100 {
		chain += fmt.Sprintf("<!ENTITY e%d '&e%d;'>", i, i+1)
	}
	for i, c := range [][2]string{
		{with(doubling("", "&", ""), "<a>&e40;</a>"), "entity expansion"},
		{with(doubling("%", "&#37;", "<!-- a comment of some length -->")+"%e40;", "<a/>"), "entity expansion"},
		{with("<!ATTLIST b c CDATA '"+strings.Repeat("c", 1<<20)+"'>", "<a>"+strings.Repeat("<b/>", 100)), "entity expansion"},
		{with(chain, "<a>&e0;</a>"), "entity nesting"},
		{with("<!ELEMENT a "+strings.Repeat("(", 1<<20), ""), "nesting depth"},
		{"<a" + strings.Repeat(" b=''", 2*maxAttributes), "XML attribute"},
	} {
		_, err := outline(strings.NewReader(c[0]))
		if limit, ok := errors.AsType[*errs.LimitError](err); !ok || limit.Limit != c[1] {
			t.Errorf("case %d: got %v, want the %s limit", i, err, c[1])
		}
	}
}

// The result must not depend on how the text arrives.
func FuzzReader(f *testing.F) {
	for _, c := range wellFormed {
		f.Add(c.text)
	}
	for _, c := range illFormed {
		f.Add(c[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		whole, err := outline(strings.NewReader(text))
		piecemeal, otherErr := outline(iotest.OneByteReader(strings.NewReader(text)))
		if (err == nil) != (otherErr == nil) || err == nil && whole != piecemeal || !utf8.ValidString(whole) {
			t.Errorf("%q gives %q, %v at once and %q, %v byte by byte", text, whole, err, piecemeal, otherErr)
		}
	})
}
