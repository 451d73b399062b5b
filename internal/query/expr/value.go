package expr

import (
	"errors"
	"strings"
	"unsafe"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// value is a term in up to three forms: its ID, its text and what it denotes.
// It starts with one, and a reader adds the others on demand.
type value struct {
	id                ids.ID // None until known
	hasTerm, hasTyped bool
	term              rdf.Term  // may point into the buf of this or another register
	typed             xsd.Value // in NoSpace unless it is a literal that we understand
	buf               []byte
	folded            *value     // see compiler.folded
	window            *keyWindow // of a variable; may be nil
	column            []ids.ID   // the results of its kernel
	byKind            []ids.ID   // see kindKernel
	operands          *operands  // may be nil
}

// The booleans have all three forms, so they are never written to.
var yes, no = newBoolean(true), newBoolean(false)

func newBoolean(b bool) *value {
	return &value{
		id: ids.FromBool(b), hasTerm: true, hasTyped: true,
		term: rdf.Boolean(b), typed: xsd.Value{Space: xsd.Boolean, Bool: b},
	}
}

func boolean(b bool) *value {
	if b {
		return yes
	}
	return no
}

// setID keeps what is known if the ID is that of the row before.
func (v *value) setID(id ids.ID) *value {
	if v.id != id {
		v.id, v.hasTerm, v.hasTyped = id, false, false
	}
	return v
}

func (v *value) setTerm(t rdf.Term) *value {
	v.id, v.hasTerm, v.hasTyped, v.term = ids.None, true, false, t
	return v
}

func (v *value) setNumber(x xsd.Number) *value {
	v.id, v.hasTerm, v.hasTyped = ids.None, false, true
	v.typed.Space, v.typed.Number = xsd.Numeric, x
	if x.Kind() == xsd.Integer {
		if n, ok := x.Int64(); ok {
			v.id, _ = ids.FromInt(n)
		}
	}
	return v
}

func (v *value) setInt(n int) *value { return v.setNumber(xsd.NewInteger(int64(n))) }

// setTyped makes v the canonical literal of what was written to v.typed.
func (v *value) setTyped() *value {
	if v.typed.Space == xsd.Numeric {
		return v.setNumber(v.typed.Number)
	}
	v.id, v.hasTerm, v.hasTyped = ids.None, false, true
	return v
}

// keep makes buf the register's buffer and returns it as text, which lasts
// until the register is next set.
func (v *value) keep(buf []byte) string {
	v.buf = buf
	return view(buf)
}

func view(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

func (v *value) kind() rdf.Kind {
	switch {
	case v.hasTerm:
		return v.term.Kind()
	case v.id.IsIRI():
		return rdf.KindIRI
	case v.id.IsBlank():
		return rdf.KindBlank
	case v.id.IsTriple():
		return rdf.KindTriple
	}
	return rdf.KindLiteral
}

// hasText reports whether v is an IRI or a literal, which is what STR takes.
func (v *value) hasText() bool {
	return v != nil && (v.kind() == rdf.KindLiteral || v.kind() == rdf.KindIRI)
}

// reader converts between the forms of values, and keeps the first fatal error.
type reader struct {
	terms Terms
	err   error
	keyed KeyedTerms // terms, if it is that

	// The datatype last looked up, since a column seldom has many.
	lastIRI  []byte
	lastType *xsd.Datatype
}

func newReader(terms Terms) reader {
	keyed, _ := terms.(KeyedTerms)
	return reader{terms: terms, keyed: keyed}
}

// fail records an error that ends the query.
func (r *reader) fail(err error) *value {
	if r.err == nil {
		r.err = err
	}
	return nil
}

// succeeded reports whether err is nil. A limit is fatal; any other error of
// package xsd is an expression error.
func (r *reader) succeeded(err error) bool {
	if err == nil {
		return true
	}
	if _, isLimit := errors.AsType[*errs.LimitError](err); isLimit {
		r.fail(err)
	}
	return false
}

func (r *reader) term(v *value) rdf.Term {
	if !v.hasTerm {
		switch v.hasTerm = true; {
		case v.id.IsInline():
			v.term = rdf.Literal(v.keep(v.id.AppendText(v.buf[:0])), v.id.Datatype())
		case v.id != ids.None:
			v.term = r.fetch(v)
		default:
			v.term = rdf.Literal(v.keep(v.typed.Append(v.buf[:0])), v.typed.Datatype())
		}
	}
	return v.term
}

func (r *reader) fetch(v *value) rdf.Term {
	if v.window != nil && hasKey(v.id) {
		if key := v.window.key(v.id); key != "" {
			return termkey.Term(key)
		}
	}
	return r.terms.Term(v.id)
}

func (r *reader) typed(v *value) *xsd.Value {
	if !v.hasTyped {
		r.parse(v)
	}
	return &v.typed
}

func (r *reader) parse(v *value) {
	t := &v.typed
	switch v.hasTyped = true; {
	case v.id.Tag() == ids.Integer:
		t.Space, t.Number = xsd.Numeric, xsd.NewInteger(v.id.Int())
	case v.id.Tag() == ids.Decimal:
		t.Space, t.Number = xsd.Numeric, xsd.NewDecimal(v.id.Decimal())
	case v.id.Tag() == ids.Date:
		t.Space, t.Moment = xsd.Date, inlineMoment(v.id)
	case v.id.Tag() == ids.DateTime:
		t.Space, t.Moment = xsd.DateTime, inlineMoment(v.id)
	case IsPacked(v.id):
		unpack(v.id, t)
	case v.kind() != rdf.KindLiteral:
		t.Space = xsd.NoSpace
	default:
		r.parseLiteral(r.term(v), t)
	}
}

func (r *reader) parseLiteral(literal rdf.Term, t *xsd.Value) {
	t.Text, t.Language = literal.Value(), termkey.Tag(literal)
	if literal.Datatype() == vocab.XSDString {
		t.Space = xsd.String
		return
	}
	if iri := literal.Datatype(); iri != string(r.lastIRI) {
		r.lastIRI, r.lastType = append(r.lastIRI[:0], iri...), lookupDatatype(iri)
	}
	if d := r.lastType; d == nil || !r.succeeded(d.Parse(literal.Value(), t)) {
		t.Space = xsd.NoSpace
	}
}

// lookupDatatype returns a datatype that expressions understand, or nil.
func lookupDatatype(iri string) *xsd.Datatype {
	if d := xsd.Lookup(iri); d != nil {
		return d
	}
	if iri == vocab.RDFDirLangString {
		return xsd.Lookup(vocab.RDFLangString) // here the direction is part of the tag
	}
	return xsd.StringType(iri)
}

// inline gives a computed decimal its ID, if it fits in one, without making its text.
func (v *value) inline() {
	if v.id == ids.None && !v.hasTerm && v.typed.Space == xsd.Numeric {
		if mantissa, scale, ok := v.typed.Number.Mantissa(); ok {
			v.id, _ = ids.FromDecimal(mantissa, scale)
		}
	}
}

func (r *reader) id(v *value) ids.ID {
	if v.inline(); v.id != ids.None {
		return v.id
	}
	t := r.term(v)
	if r.keyed == nil {
		t = detach(t)
	}
	v.id = r.terms.ID(t)
	return v.id
}

// detach returns t with no text in any register.
func detach(t rdf.Term) rdf.Term {
	text := strings.Clone(t.Value())
	switch {
	case t.Kind() == rdf.KindIRI:
		return rdf.IRI(text)
	case t.Kind() == rdf.KindBlank:
		return t.Scope().Blank(text)
	case t.Kind() == rdf.KindTriple:
		return t // it has its own copy of its parts
	case t.Language() != "":
		return rdf.DirLangString(text, strings.Clone(t.Language()), t.Direction())
	}
	if d := xsd.Lookup(t.Datatype()); d != nil {
		return rdf.Literal(text, d.IRI)
	}
	return rdf.Literal(text, strings.Clone(t.Datatype()))
}

// number returns v if it is a well-typed number.
func (r *reader) number(v *value) (xsd.Number, bool) {
	if v == nil || r.typed(v).Space != xsd.Numeric {
		return xsd.Number{}, false
	}
	return v.typed.Number, true
}

// text returns v if it is a string: plain, with a language tag, or of a type
// derived from xsd:string.
func (r *reader) text(v *value) (text, language string, ok bool) {
	if v == nil || v.id.IsInline() || v.kind() != rdf.KindLiteral {
		return "", "", false
	}
	t := r.term(v)
	return t.Value(), termkey.Tag(t), t.Language() != "" || t.Datatype() == vocab.XSDString || r.typed(v).Space == xsd.String
}

// simple returns v if it is a string with no language tag.
func (r *reader) simple(v *value) (string, bool) {
	text, language, ok := r.text(v)
	return text, ok && language == ""
}

// truth returns the effective boolean value of v: yes, no or nil.
func (r *reader) truth(v *value) *value {
	if v == nil || v == yes || v == no {
		return v
	}
	switch t := r.typed(v); t.Space {
	case xsd.Boolean:
		return boolean(t.Bool)
	case xsd.Numeric:
		return boolean(t.Number.Sign() != 0)
	case xsd.String, xsd.LangString:
		return boolean(t.Text != "")
	}
	if v.kind() == rdf.KindLiteral {
		if d := xsd.Lookup(r.term(v).Datatype()); d != nil && (d.Space == xsd.Boolean || d.Space == xsd.Numeric) {
			return no // ill-typed
		}
	}
	return nil
}
