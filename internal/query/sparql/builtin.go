package sparql

import (
	"fmt"
	"maps"
	"math"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

type arity struct{ least, most int }

func (a arity) String() string {
	switch {
	case a.least != a.most:
		return fmt.Sprintf("%d or %d arguments", a.least, a.most)
	case a.least == 1:
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", a.least)
}

// functions holds the built-in functions that take a plain list of arguments.
var functions = func() map[string]arity {
	table := map[string]arity{}
	for a, names := range map[arity]string{
		{0, 0}: "RAND NOW UUID STRUUID",
		{0, 1}: "BNODE",
		{1, 1}: `STR LANG DATATYPE IRI URI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE ENCODE_FOR_URI
			YEAR MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384 SHA512
			ISIRI ISURI ISBLANK ISLITERAL ISNUMERIC`,
		{2, 2}:           "LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT SAMETERM",
		{1, 2}:           "ADJUST",
		{2, 3}:           "SUBSTR REGEX",
		{3, 3}:           "IF",
		{3, 4}:           "REPLACE",
		{0, math.MaxInt}: "CONCAT COALESCE",
	} {
		for _, name := range strings.Fields(names) {
			table[name] = a
		}
	}
	maps.Copy(table, functions12)
	return table
}()

// functions12 holds those that are new in SPARQL 1.2.
var functions12 = map[string]arity{
	"LANGDIR": {1, 1}, "HASLANG": {1, 1}, "HASLANGDIR": {1, 1}, "STRLANGDIR": {3, 3},
	"ISTRIPLE": {1, 1}, "TRIPLE": {3, 3}, "SUBJECT": {1, 1}, "PREDICATE": {1, 1}, "OBJECT": {1, 1},
}

func (p *parser) atBuiltin() bool {
	if p.tok.kind != symbolToken {
		return false
	}
	_, ok := functions[p.tok.symbol]
	return ok || p.is("BOUND") || p.is("EXISTS") || p.is("NOT") || p.atAggregate()
}

func (p *parser) builtin() algebra.Expr {
	p.charge(termBytes)
	switch {
	case p.atAggregate():
		return p.aggregate()
	case p.is("EXISTS"):
		return p.exists()
	case p.accept("NOT"):
		return call(algebra.Not, p.exists())
	case p.accept("BOUND"):
		p.expect("(")
		v := p.variable()
		p.expect(")")
		return call(algebra.Bound, v)
	}
	if p.is("ADJUST") {
		p.extension()
	} else if _, isNew := functions12[p.tok.symbol]; isNew {
		p.since12()
	}
	name := p.take()
	args := p.arguments(nil)
	if a := functions[name.symbol]; len(args) < a.least || len(args) > a.most {
		p.failAt(name, "%s takes %v, not %d", name.symbol, a, len(args))
	}
	switch name.symbol {
	case "IF":
		args[0] = p.condition(args[0])
	case "URI":
		return call("IRI", args...)
	case "ISURI":
		return call("ISIRI", args...)
	}
	return call(algebra.Func(name.symbol), args...)
}

func (p *parser) exists() algebra.Expr {
	p.expect("EXISTS")
	return &algebra.Exists{Pattern: p.group()}
}
