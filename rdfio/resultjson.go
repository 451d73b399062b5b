package rdfio

import (
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

type jsonEncoder struct {
	vars    []string
	labels  labeller
	started bool
}

func (e *jsonEncoder) head(dst []byte) []byte {
	dst = append(dst, `{"head":{"vars":[`...)
	for i, name := range e.vars {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendJSONString(dst, name)
	}
	return append(dst, `]},"results":{"bindings":[`...)
}

func (e *jsonEncoder) row(dst []byte, row []rdf.Term) ([]byte, error) {
	if e.started {
		dst = append(dst, ',')
	}
	e.started = true
	dst = append(dst, "\n{"...)
	start := len(dst)
	for i := range row {
		if row[i].IsZero() {
			continue
		}
		if len(dst) > start {
			dst = append(dst, ',')
		}
		dst = append(append(dst, '"'), e.vars[i]...)
		dst = append(e.appendTerm(dst, row[i]), '}')
	}
	return append(dst, '}'), nil
}

// appendTerm closes the key before t, and appends all of t but its last brace.
func (e *jsonEncoder) appendTerm(dst []byte, t rdf.Term) []byte {
	switch t.Kind() {
	case rdf.KindIRI:
		return appendJSONString(append(dst, `":{"type":"uri","value":`...), t.Value())
	case rdf.KindBlank:
		return append(e.labels.append(append(dst, `":{"type":"bnode","value":"`...), t), '"')
	case rdf.KindTriple:
		parts, _ := t.Triple()
		dst = e.appendTerm(append(dst, `":{"type":"triple","value":{"subject`...), parts[0])
		dst = e.appendTerm(append(dst, `},"predicate`...), parts[1])
		return append(e.appendTerm(append(dst, `},"object`...), parts[2]), "}}"...)
	}
	dst = appendJSONString(append(dst, `":{"type":"literal","value":`...), t.Value())
	if tag := t.Language(); tag != "" {
		dst = appendJSONString(append(dst, `,"xml:lang":`...), tag)
		if direction := t.Direction(); direction != rdf.NoDirection {
			dst = appendJSONString(append(dst, `,"its:dir":`...), direction.String())
		}
		return dst
	}
	if datatype := t.Datatype(); datatype != vocab.XSDString {
		return appendJSONString(append(dst, `,"datatype":`...), datatype)
	}
	return dst
}

func (*jsonEncoder) tail(dst []byte, complete bool) []byte {
	if !complete {
		return dst
	}
	return append(dst, "\n]}}\n"...)
}

// appendJSONString relies on a quoted N-Triples string being a JSON string too.
func appendJSONString(dst []byte, s string) []byte { return rdf.String(s).Append(dst) }
