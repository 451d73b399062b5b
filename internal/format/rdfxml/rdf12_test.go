package rdfxml

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/rdf"
)

const (
	its       = ` xmlns:its="` + itsNamespace + `" `
	openTerm  = `<e:p rdf:version="1.2" rdf:parseType="Triple"><rdf:Description rdf:about="e:a">`
	closeTerm = `</rdf:Description></e:p>`
)

// versionCases have the objects, the warning or the error that a body gives.
var versionCases = []struct{ body, version, want string }{
	{about(`<e:p rdf:parseType="Triple"><e:A/></e:p>`), "", "left out; to take it as an XML literal"},
	{about(`<e:p rdf:parseType="Triple"><e:A/></e:p>`), "1.1", `XMLLiteral> `},
	{`<rdf:Description` + its + `its:dir="rtl"/>`, "", "its:dir and its:version were left out"},
	{`<rdf:Description` + its + `its:dir="rtl"/>`, "1.1", `"rtl" `},
	{`<rdf:Description rdf:version="3"/>`, "", `"3" `},
	{about(`<e:p` + its + `its:dir="rtl" xml:lang="ar" rdf:version="1.2">a</e:p>`), "1.1", `"a"@ar--rtl `},
	{about(`<e:p` + its + `its:dir="lro" xml:lang="ar" rdf:version="1.2">a</e:p>`), "", `"ltr" or "rtl"`},
	{about(`<e:p xml:lang="zh-classical">a</e:p>`), "", "BCP 47"},
	{about(`<e:p xml:lang="zh-classical">a</e:p>`), "1.1", `"a"@zh-classical `},
	{about(`<e:p rdf:annotation="e:r" rdf:annotationNodeID="r"/>`), "", "at most one"},
	{`<e:A rdf:annotation="e:r"/>`, "", "belong on a property element"},
	{about(openTerm + `<e:p rdf:annotation="e:r"/>` + closeTerm), "", "exactly one triple"},
	{about(openTerm + `<e:p rdf:resource="e:a b"/>` + closeTerm), "", "invalid statement"},
	{about(strings.Repeat(openTerm, rdf.MaxNesting) + `<e:p/>` + strings.Repeat(closeTerm, rdf.MaxNesting)), "", `"" )>> )>>`},
	{about(strings.Repeat(openTerm, rdf.MaxNesting+1) + `<e:p/>` + strings.Repeat(closeTerm, rdf.MaxNesting+1)), "", "triple term nesting"},
}

func TestVersions(t *testing.T) {
	for _, c := range versionCases {
		var got strings.Builder
		quads, err := parse(strings.NewReader(document("", c.body)), turtle.Options{Version: c.version, OnWarning: func(m string) { got.WriteString(m) }})
		for _, q := range quads {
			fmt.Fprint(&got, q.Object, " ")
		}
		if fmt.Fprint(&got, err); !strings.Contains(got.String(), c.want) {
			t.Errorf("%.200s in version %q:\ngot  %s\nwant %s", c.body, c.version, &got, c.want)
		}
	}
}
