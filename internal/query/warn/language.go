package warn

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/rdf"
)

// languageTest notes a comparison of LANG with a tag that has capitals.
func (in *inspector) languageTest(c *algebra.Call) {
	switch c.Func {
	case algebra.Equal, algebra.NotEqual, algebra.SameTerm, algebra.In, "STRSTARTS", "STRENDS", "CONTAINS":
	default:
		return
	}
	lang, tags := languageOf(c.Args[0]), c.Args[1:]
	if lang == nil && len(c.Args) == 2 {
		lang, tags = languageOf(c.Args[1]), c.Args[:1]
	}
	if lang == nil {
		return
	}
	for _, arg := range tags {
		tag, ok := arg.(*algebra.Const)
		if !ok || tag.Term.Kind() != rdf.KindLiteral {
			continue
		}
		if lower := strings.ToLower(tag.Term.Value()); lower != tag.Term.Value() {
			in.note("", codeLanguage, "%s never gives %s, since language tags are kept in lower case; compare with %s, or use LANGMATCHES(%[1]s, %[2]s)",
				in.printer.expr(lang), in.term(tag.Term), in.term(rdf.String(lower)))
		}
	}
}

// languageOf returns the call of LANG that e is, within STR or LCASE too, or nil.
func languageOf(e algebra.Expr) algebra.Expr {
	switch c, _ := e.(*algebra.Call); {
	case c == nil:
	case c.Func == "LANG":
		return c
	case c.Func == "STR" || c.Func == "LCASE":
		return languageOf(c.Args[0])
	}
	return nil
}
