package rdfio

import "github.com/rdfstore/rdfstore/rdf"

type tsvEncoder struct {
	vars    []string
	speller speller
}

func (e *tsvEncoder) head(dst []byte) []byte {
	for i, name := range e.vars {
		if i > 0 {
			dst = append(dst, '\t')
		}
		dst = append(append(dst, '?'), name...)
	}
	return append(dst, '\n')
}

func (e *tsvEncoder) row(dst []byte, row []rdf.Term) ([]byte, error) {
	for i := range row {
		if i > 0 {
			dst = append(dst, '\t')
		}
		if row[i].Kind() == rdf.KindIRI {
			dst = row[i].Append(dst)
		} else {
			dst = e.speller.short(dst, row[i])
		}
	}
	return append(dst, '\n'), nil
}

func (*tsvEncoder) tail(dst []byte, _ bool) []byte { return dst }
