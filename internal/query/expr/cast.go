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

// cast prepares the cast to a datatype.
func cast(target *xsd.Datatype) func(*node) error {
	if target.IRI == vocab.XSDString {
		return func(n *node) error {
			n.castsToString = true
			return yields(castToString)(n)
		}
	}
	return func(n *node) error {
		n.eval = func(ev *Evaluator, n *node) *value { return ev.cast(n, target) }
		n.kernel = castKernel(n, target)
		return nil
	}
}

func (ev *Evaluator) cast(n *node, target *xsd.Datatype) *value {
	out, arg := ev.register(n), n.args[0]
	switch {
	case target.Space == xsd.String:
		return ev.castToDerivedString(n, target)
	case arg.isString:
		if text, ok := ev.simpleOf(arg); ok {
			return ev.castText(out, text, target)
		}
		return nil
	}
	switch a := ev.eval(arg); {
	case a == nil:
		return nil
	case ev.typed(a).Space == xsd.String:
		return ev.castText(out, a.typed.Text, target)
	case target.Space == xsd.AnyURI && a.kind() == rdf.KindIRI:
		return out.setTerm(rdf.Literal(ev.term(a).Value(), target.IRI))
	default:
		return convert(out, &a.typed, target)
	}
}

func (ev *Evaluator) castText(out *value, text string, target *xsd.Datatype) *value {
	if !ev.succeeded(target.Parse(trimSpace(text), &out.typed)) {
		return nil
	}
	return convert(out, &out.typed, target)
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

func castToString(ev *Evaluator, n *node) (text, tag string, ok bool) {
	text, ok = ev.asString(ev.eval(n.args[0]), ev.register(n))
	return text, "", ok
}

// asString casts v to a string. A canonical form is written to the buffer of spare.
func (r *reader) asString(v, spare *value) (string, bool) {
	if !v.hasText() {
		return "", false
	}
	switch t := r.typed(v); {
	case t.Space == xsd.Numeric:
		return spare.keep(t.Number.AppendXPath(spare.buf[:0])), true
	case t.Space != xsd.NoSpace && t.Space < xsd.String:
		return spare.keep(t.Append(spare.buf[:0])), true
	}
	return r.term(v).Value(), true
}

func (ev *Evaluator) castToDerivedString(n *node, target *xsd.Datatype) *value {
	text, ok := ev.asString(ev.eval(n.args[0]), &ev.spare)
	if ok {
		text, _, ok = ev.built(n, appendSpaced(ev.buffer(n), text, target.IRI != vocab.XSD+"normalizedString"), "")
	}
	if !ok || !target.Allows(text) {
		return nil
	}
	return ev.register(n).setTerm(rdf.Literal(text, target.IRI))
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
