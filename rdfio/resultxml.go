package rdfio

import (
	"fmt"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

const xmlStart = xmlDeclaration + `<sparql xmlns="http://www.w3.org/2005/sparql-results#">
`

type xmlEncoder struct {
	xmlText
	vars   []string
	labels labeller
}

func (e *xmlEncoder) head(dst []byte) []byte {
	dst = append(dst, xmlStart+"<head>"...)
	for _, name := range e.vars {
		dst = append(append(append(dst, `<variable name="`...), name...), `"/>`...)
	}
	return append(dst, "</head>\n<results>\n"...)
}

func (e *xmlEncoder) row(dst []byte, row []rdf.Term) ([]byte, error) {
	dst = append(dst, "<result>"...)
	for i := range row {
		if row[i].IsZero() {
			continue
		}
		dst = append(append(append(dst, `<binding name="`...), e.vars[i]...), `">`...)
		if dst = append(e.appendTerm(dst, row[i]), "</binding>"...); e.unfit != "" {
			return nil, fmt.Errorf("%w for XML: the value of ?%s, %.80s, has %s, which XML cannot hold: choose JSON or TSV", rdf.ErrInvalid, e.vars[i], row[i], e.unfit)
		}
	}
	return append(dst, "</result>\n"...), nil
}

func (e *xmlEncoder) appendTerm(dst []byte, t rdf.Term) []byte {
	switch t.Kind() {
	case rdf.KindIRI:
		return append(e.appendText(append(dst, "<uri>"...), t.Value()), "</uri>"...)
	case rdf.KindBlank:
		return append(e.labels.append(append(dst, "<bnode>"...), t), "</bnode>"...)
	case rdf.KindTriple:
		parts, _ := t.Triple()
		dst = e.appendTerm(append(dst, "<triple><subject>"...), parts[0])
		dst = e.appendTerm(append(dst, "</subject><predicate>"...), parts[1])
		return append(e.appendTerm(append(dst, "</predicate><object>"...), parts[2]), "</object></triple>"...)
	}
	dst = append(dst, "<literal"...)
	if t.Language() != "" {
		dst = e.appendLanguage(dst, t)
	} else if datatype := t.Datatype(); datatype != vocab.XSDString {
		dst = e.appendAttribute(dst, "datatype", datatype)
	}
	return append(e.appendText(append(dst, '>'), t.Value()), "</literal>"...)
}

func (*xmlEncoder) tail(dst []byte, complete bool) []byte {
	if !complete {
		return dst
	}
	return append(dst, "</results>\n</sparql>\n"...)
}
