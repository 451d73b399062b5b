package expr

import (
	"encoding/base64"
	"encoding/hex"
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
	return lookupDatatype(iri)
}

func cast(target *xsd.Datatype) evalFunc {
	switch {
	case target.IRI == vocab.XSDString:
		return unary(castToString)
	case target.Space == xsd.String:
		return unary(func(ev *Evaluator, out, a *value) *value { return ev.castToDerivedString(out, a, target) })
	}
	return unary(func(ev *Evaluator, out, a *value) *value {
		source := ev.typed(a)
		switch {
		case source.Space == xsd.String:
			if !ev.succeeded(target.Parse(trimSpace(source.Text), &out.typed)) {
				return nil
			}
			source = &out.typed
		case a.kind() == rdf.KindIRI && target.Space == xsd.AnyURI:
			return out.setTerm(rdf.Literal(ev.term(a).Value(), target.IRI))
		}
		return convert(out, source, target)
	})
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r' }

func trimSpace(text string) string {
	for text != "" && isSpace(text[0]) {
		text = text[1:]
	}
	for text != "" && isSpace(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// appendSpaced appends text with spaces for its tabs and line ends. If collapse
// is set it keeps one space of each run, and none at the ends.
func appendSpaced(dst []byte, text string, collapse bool) []byte {
	if collapse {
		text = trimSpace(text)
	}
	for i, c := range []byte(text) {
		if !isSpace(c) {
			dst = append(dst, c)
		} else if !collapse || !isSpace(text[i-1]) {
			dst = append(dst, ' ')
		}
	}
	return dst
}

func castToString(ev *Evaluator, out, a *value) *value {
	switch t := ev.typed(a); {
	case t.Space == xsd.Numeric:
		return ev.built(out, t.Number.AppendXPath(out.buf[:0]), "")
	case t.Space != xsd.NoSpace && t.Space < xsd.String:
		return ev.built(out, t.Append(out.buf[:0]), "")
	}
	return str(ev, out, a)
}

func (ev *Evaluator) castToDerivedString(out, a *value, target *xsd.Datatype) *value {
	if castToString(ev, out, a) == nil {
		return nil
	}
	ev.scratch = appendSpaced(ev.scratch[:0], out.term.Value(), target.IRI != vocab.XSD+"normalizedString")
	if !target.Allows(view(ev.scratch)) || ev.built(out, append(out.buf[:0], ev.scratch...), "") == nil {
		return nil
	}
	return out.setTerm(rdf.Literal(out.term.Value(), target.IRI))
}

// convert casts a value, which may be out's own.
func convert(out *value, source *xsd.Value, target *xsd.Datatype) *value {
	switch from, to := source.Space, target.Space; {
	case to == xsd.Boolean && from == xsd.Numeric:
		return boolean(source.Number.Sign() != 0)
	case to == xsd.Boolean && from == xsd.Boolean:
		return boolean(source.Bool)
	case to == xsd.Numeric && from == xsd.Numeric:
		return castNumber(out, source.Number, target)
	case to == xsd.Numeric && from == xsd.Boolean:
		if source.Bool {
			return castNumber(out, xsd.NewInteger(1), target)
		}
		return castNumber(out, xsd.NewInteger(0), target)
	case to == xsd.Duration && from == xsd.Duration:
		out.typed = source.AsDuration(target)
	case from.CastsTo(to):
		out.typed.Space, out.typed.Moment = to, source.Moment.In(to)
	case from == to:
		out.typed = *source
	case from == xsd.HexBinary && to == xsd.Base64Binary:
		octets, _ := hex.DecodeString(source.Text) // parsing has checked it
		out.typed.Space, out.typed.Text = to, base64.StdEncoding.EncodeToString(octets)
	case from == xsd.Base64Binary && to == xsd.HexBinary:
		octets, _ := base64.StdEncoding.DecodeString(source.Text)
		out.typed.Space, out.typed.Text = to, strings.ToUpper(hex.EncodeToString(octets))
	default:
		return nil
	}
	return out.restrictTo(target)
}

func castNumber(out *value, x xsd.Number, target *xsd.Datatype) *value {
	x, err := x.Convert(target.NumberKind())
	if err != nil {
		return nil
	}
	out.typed.Space, out.typed.Number = xsd.Numeric, x
	return out.restrictTo(target)
}

// restrictTo makes v the literal of v.typed in a datatype, if that has the value.
func (v *value) restrictTo(d *xsd.Datatype) *value {
	switch {
	case v.typed.Datatype() == d.IRI:
		return v.setTyped()
	case !d.Contains(&v.typed):
		return nil
	}
	v.setTerm(rdf.Literal(v.keep(v.typed.Append(v.buf[:0])), d.IRI)).hasTyped = true
	return v
}
