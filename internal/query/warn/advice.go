package warn

import (
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/regex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// advise says why a cause fails and what mends it. A cast is advised only once
// it has been seen to work on the example.
func (d describer) advise(x *example, c cause) string {
	if v, ok := c.expr.(algebra.Var); ok && c.args == nil {
		name := d.variable(v)
		return "; to keep such rows write !BOUND(" + name + ") || …, and to drop them on purpose BOUND(" + name + ") && …"
	}
	args := algebra.Args(c.expr)
	if len(args) != len(c.args) || x.succeeds(c.expr) || isLogical(c.expr) {
		return ": a value that is neither true nor false is used as a condition; compare it, or test it with BOUND"
	}
	advice := ": " + d.reason(c)
	if mended := x.mend(c); mended != nil {
		return advice + "; write " + d.expr(mended)
	}
	if test := x.guardFor(c); test != nil {
		return advice + "; to leave such values out on purpose, test " + d.expr(test) + " too"
	}
	return advice
}

func (d describer) reason(c cause) string {
	values := make([]xsd.Value, len(c.args))
	for i, t := range c.args {
		var valid bool
		if values[i], valid = valueOf(t); !valid {
			return d.term(t) + " is not a valid " + d.iri(t.Datatype())
		}
		if strings.HasPrefix(t.Datatype(), vocab.XSD) && xsd.Lookup(t.Datatype()) == nil {
			return d.iri(t.Datatype()) + " is not a datatype that RDF takes from XML Schema"
		}
	}
	switch f := operator(c.expr); {
	case f == algebra.Divide && values[0].Space == xsd.Numeric && values[1].Space == xsd.Numeric:
		return "it divides by zero"
	case f == "IRI" && c.args[0].Datatype() == vocab.XSDString:
		return d.term(c.args[0]) + " is not an absolute IRI; ENCODE_FOR_URI escapes a part of one"
	case (f == "REGEX" || f == "REPLACE") && !slices.ContainsFunc(c.args[1:], isNotPlain) && isString(c.args[0]):
		return d.regexReason(f, c.args)
	case !isComparison(f):
	case values[0].Space == xsd.Duration && values[1].Space == xsd.Duration:
		return "a duration in months has no order against one in days"
	case values[0].Space.IsMoment() && values[0].Space == values[1].Space && values[0].Moment.Zoned != values[1].Moment.Zoned:
		return "a time with no zone has no order against one within 14 hours that has a zone"
	default:
		return d.kind(c.args[0]) + " cannot be compared with " + d.kind(c.args[1])
	}
	applied := algebra.MapExpr(c.expr, nil, func(e algebra.Expr) algebra.Expr {
		return &algebra.Const{Term: c.args[slices.Index(algebra.Args(c.expr), e)]}
	})
	return d.expr(applied) + " has no value"
}

// regexReason says which argument of REGEX or REPLACE is at fault.
func (d describer) regexReason(f algebra.Func, args []rdf.Term) string {
	flags := rdf.String("")
	if last := len(args) - 1; last == 3 || last == 2 && f == "REGEX" {
		flags = args[last]
	}
	if _, err := regex.Compile("", flags.Value()); err != nil {
		return "the flags " + d.term(flags) + " are not among s, m, i, x and q"
	}
	switch re, err := regex.Compile(args[1].Value(), flags.Value()); {
	case err != nil || f == "REGEX":
		return "the pattern " + d.term(args[1]) + ` is not valid in XPath's syntax; the flag "q" takes it as plain text`
	case re.MatchesEmpty():
		return "the pattern " + d.term(args[1]) + " matches the empty string, which REPLACE does not allow"
	}
	return "the replacement " + d.term(args[2]) + ` is not valid; a group is $1, and $ and \ themselves need a \ before them`
}

func (d describer) kind(t rdf.Term) string {
	switch {
	case t.Kind() == rdf.KindIRI:
		return "an IRI"
	case t.Kind() == rdf.KindBlank:
		return "a blank node"
	case t.Kind() == rdf.KindTriple:
		return "a triple term"
	case t.Language() != "":
		return "a string with a language tag"
	}
	return d.iri(t.Datatype())
}

// valueOf returns the value of a literal of a known datatype, and false if it is ill-typed.
func valueOf(t rdf.Term) (v xsd.Value, valid bool) {
	if t.Kind() != rdf.KindLiteral || t.Language() != "" {
		return v, true
	}
	datatype := xsd.Lookup(t.Datatype())
	if datatype != nil && datatype.Parse(t.Value(), &v) != nil {
		return xsd.Value{}, false
	}
	return v, true
}

// A conversion wraps an argument with the given value, or returns nil if it does not suit.
type conversion func(arg algebra.Expr, t rdf.Term) algebra.Expr

// mend returns the cause with conversions that make it succeed, or nil.
func (x *example) mend(c cause) algebra.Expr {
	f := operator(c.expr)
	if meant := x.meant(c); meant != nil {
		return meant
	}
	conversions := []conversion{toDateTime, inUTC, func(arg algebra.Expr, t rdf.Term) algebra.Expr {
		if arg = toDateTime(arg, t); arg == nil {
			return nil
		}
		return inUTC(arg, t)
	}}
	for _, t := range c.args { // the type of another operand
		if v, _ := valueOf(t); v.Space.IsMoment() || v.Space == xsd.Duration || v.Space == xsd.Boolean {
			conversions = append(conversions, fromText(t.Datatype()[len(vocab.XSD):]))
		}
	}
	if !isComparison(f) || slices.ContainsFunc(c.args, isNumber) {
		conversions = append(conversions, fromText("decimal"), fromText("double"), fromText("dateTime"), fromText("date"))
	}
	if slices.ContainsFunc(c.args, isNumber) && isComparison(f) {
		conversions = append(conversions, toYear)
	}
	if f != "LANG" && f != "DATATYPE" && (!isComparison(f) || !slices.ContainsFunc(c.args, isNumber) && slices.ContainsFunc(c.args, isString)) {
		conversions = append(conversions, toText)
	}
	for _, convert := range conversions {
		i, changed := 0, false
		mended := algebra.MapExpr(c.expr, nil, func(arg algebra.Expr) algebra.Expr {
			i++
			if converted := convert(arg, c.args[i-1]); converted != nil {
				changed = true
				return converted
			}
			return arg
		})
		if changed && x.succeeds(mended) {
			return mended
		}
	}
	return nil
}

// meant returns the call that was surely meant, where a cast would only hide the mistake.
func (x *example) meant(c cause) algebra.Expr {
	switch f, args := operator(c.expr), algebra.Args(c.expr); {
	case f == "LANGMATCHES" && c.args[0].Language() != "":
		return call(f, call("LANG", args[0]), args[1])
	case f == algebra.Add && isString(c.args[0]) && isString(c.args[1]) && !x.succeeds(cast("double", args[0])):
		return call("CONCAT", args...)
	}
	return nil
}

func toDateTime(arg algebra.Expr, t rdf.Term) algebra.Expr {
	if v, _ := valueOf(t); v.Space != xsd.Date && v.Space != xsd.GYearMonth && v.Space != xsd.GYear {
		return nil
	}
	return cast("dateTime", arg)
}

func toYear(arg algebra.Expr, t rdf.Term) algebra.Expr {
	if v, _ := valueOf(t); !v.Space.Has('Y') {
		return nil
	}
	return call("YEAR", arg)
}

func inUTC(arg algebra.Expr, t rdf.Term) algebra.Expr {
	if v, _ := valueOf(t); !v.Space.IsMoment() || v.Moment.Zoned {
		return nil
	}
	return call("ADJUST", arg, &algebra.Const{Term: rdf.Literal("PT0S", vocab.XSDDayTimeDuration)})
}

// fromText reads a string, or a literal that has no value, as the named datatype.
func fromText(datatype string) conversion {
	return func(arg algebra.Expr, t rdf.Term) algebra.Expr {
		switch v, _ := valueOf(t); {
		case t.Kind() != rdf.KindLiteral:
		case t.Datatype() == vocab.XSDString:
			return cast(datatype, arg)
		case v.Space == xsd.NoSpace:
			return cast(datatype, call("STR", arg))
		}
		return nil
	}
}

func toText(arg algebra.Expr, t rdf.Term) algebra.Expr {
	if _, constant := arg.(*algebra.Const); t.Datatype() == vocab.XSDString || constant && isNumber(t) {
		return nil
	}
	return call("STR", arg)
}

// guardFor returns a test that is false for the example and that spares the cause its error.
func (x *example) guardFor(c cause) algebra.Expr {
	f, args := operator(c.expr), algebra.Args(c.expr)
	numeric := f == algebra.Multiply || f == algebra.Divide || (isComparison(f) || f == algebra.Add || f == algebra.Subtract) && slices.ContainsFunc(c.args, isNumber)
	for i, t := range c.args {
		switch {
		case len(algebra.ExprVars(args[i])) == 0:
		case f == "SUBJECT" || f == "PREDICATE" || f == "OBJECT":
			return call("ISTRIPLE", args[i])
		case f == algebra.Triple:
		case numeric && !isNumber(t):
			return call("ISNUMERIC", args[i])
		case f == algebra.Divide && i == 1:
			return call(algebra.NotEqual, args[i], &algebra.Const{Term: rdf.Integer(0)})
		case t.Kind() != rdf.KindLiteral:
			return call("ISLITERAL", args[i])
		case isComparison(f) && c.args[1-i].Kind() == rdf.KindLiteral && t.Datatype() != c.args[1-i].Datatype():
			return call(algebra.Equal, call("DATATYPE", args[i]), &algebra.Const{Term: rdf.IRI(c.args[1-i].Datatype())})
		}
	}
	return nil
}

func isString(t rdf.Term) bool { return t.Datatype() == vocab.XSDString || t.Language() != "" }

func isNotPlain(t rdf.Term) bool { return t.Datatype() != vocab.XSDString }

func isNumber(t rdf.Term) bool {
	v, _ := valueOf(t)
	return v.Space == xsd.Numeric
}

// operator returns the function of a call, or "".
func operator(e algebra.Expr) algebra.Func {
	if c, ok := e.(*algebra.Call); ok {
		return c.Func
	}
	return ""
}

func isComparison(f algebra.Func) bool {
	switch f {
	case algebra.Equal, algebra.NotEqual, algebra.Less, algebra.LessEqual, algebra.Greater, algebra.GreaterEqual:
		return true
	}
	return false
}

func isLogical(e algebra.Expr) bool {
	f := operator(e)
	return f == algebra.And || f == algebra.Or || f == algebra.Not || f == "IF" || f == algebra.Truth12
}

func call(f algebra.Func, args ...algebra.Expr) algebra.Expr {
	return &algebra.Call{Func: f, Args: args}
}

func cast(datatype string, arg algebra.Expr) algebra.Expr {
	return &algebra.Custom{IRI: vocab.XSD + datatype, Args: []algebra.Expr{arg}}
}
