package expr

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// castTarget returns the datatype that a function's IRI names, or nil.
func castTarget(iri string) *xsd.Datatype {
	if !strings.HasPrefix(iri, vocab.XSD) {
		return nil
	}
	return xsd.Lookup(iri)
}

func cast(target *xsd.Datatype) evalFunc {
	if target.IRI == vocab.XSDString {
		return unary(castToString)
	}
	return unary(func(ev *Evaluator, out, a *value) *value {
		source := ev.typed(a)
		var result xsd.Value
		switch {
		case source.Space == xsd.String:
			text := strings.TrimFunc(source.Text, isSpace)
			if !ev.succeeded(target.Parse(text, &result)) {
				return nil
			}
			source = &result
		case a.kind() == rdf.KindIRI && target.Space == xsd.AnyURI:
			return out.setTerm(rdf.Literal(ev.term(a).Value(), target.IRI))
		}
		return ev.convert(out, source, target)
	})
}

func isSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' }

func castToString(ev *Evaluator, out, a *value) *value {
	switch t := ev.typed(a); {
	case t.Space == xsd.Numeric:
		return ev.built(out, t.Number.AppendXPath(out.buf[:0]), "")
	case t.Space != xsd.NoSpace && t.Space < xsd.String:
		return out.setValue(t, vocab.XSDString)
	}
	return str(ev, out, a)
}

func (ev *Evaluator) convert(out *value, source *xsd.Value, target *xsd.Datatype) *value {
	switch {
	case target.Space == xsd.Boolean && source.Space == xsd.Numeric:
		return boolean(source.Number.Sign() != 0)
	case target.Space == xsd.Boolean && source.Space == xsd.Boolean:
		return boolean(source.Bool)
	case target.Space == xsd.Numeric && source.Space == xsd.Numeric:
		return castNumber(out, source.Number, target)
	case target.Space == xsd.Numeric && source.Space == xsd.Boolean:
		if source.Bool {
			return castNumber(out, xsd.NewInteger(1), target)
		}
		return castNumber(out, xsd.NewInteger(0), target)
	case source.Space == target.Space,
		source.Space == xsd.DateTime && target.Space.IsMoment(),
		source.Space == xsd.Date && target.Space.IsMoment() && target.Space != xsd.Time:
		// Writing a moment in another space keeps the fields that it has there.
		result := *source
		if result.Space = target.Space; target.Contains(&result) {
			return out.setValue(&result, target.IRI)
		}
	}
	return nil
}

func castNumber(out *value, x xsd.Number, target *xsd.Datatype) *value {
	x, err := x.Convert(target.NumberKind())
	if err != nil {
		return nil
	}
	if x.Datatype() == target.IRI {
		return out.setNumber(x)
	}
	if result := (xsd.Value{Space: xsd.Numeric, Number: x}); target.Contains(&result) {
		return out.setValue(&result, target.IRI)
	}
	return nil
}
