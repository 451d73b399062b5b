package expr

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"math"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// class says whether a function's results are worth memoising.
type class uint8

const (
	cheap    class = iota // quicker to compute than to look up, given IRIs or inline numbers
	costly                // worth memoising
	volatile              // may give another value at each call
)

type builtin struct {
	least, most int // arguments
	class       class
	eval        evalFunc
	prepare     func(*node) error // in place of eval: sets the node's functions, given its arguments
}

const many = math.MaxInt

var builtins = map[algebra.Func]builtin{
	algebra.Or:           {2, many, cheap, connective(yes, no), nil},
	algebra.And:          {2, many, cheap, connective(no, yes), nil},
	algebra.Not:          {1, 1, cheap, not, nil},
	algebra.Equal:        {2, 2, cheap, nil, relations[algebra.Equal].prepare},
	algebra.NotEqual:     {2, 2, cheap, nil, relations[algebra.NotEqual].prepare},
	algebra.Less:         {2, 2, cheap, nil, relations[algebra.Less].prepare},
	algebra.LessEqual:    {2, 2, cheap, nil, relations[algebra.LessEqual].prepare},
	algebra.Greater:      {2, 2, cheap, nil, relations[algebra.Greater].prepare},
	algebra.GreaterEqual: {2, 2, cheap, nil, relations[algebra.GreaterEqual].prepare},
	algebra.Add:          {1, 2, cheap, nil, signOr(false, arithmetic(xsd.Number.Add, (*xsd.Value).Add))},
	algebra.Subtract:     {1, 2, cheap, nil, signOr(true, arithmetic(xsd.Number.Subtract, (*xsd.Value).Subtract))},
	algebra.Multiply:     {2, 2, cheap, arithmetic(xsd.Number.Multiply, (*xsd.Value).Multiply), nil},
	algebra.Divide:       {2, 2, cheap, arithmetic(xsd.Number.Divide, (*xsd.Value).Divide), nil},
	algebra.In:           {1, many, cheap, in, nil},
	algebra.Bound:        {1, 1, cheap, bound, nil},
	algebra.SameTerm:     {2, 2, cheap, sameTerm, nil},
	algebra.Truth12:      {1, 1, cheap, unary(truth12), nil},
	"IF":                 {3, 3, cheap, ifThenElse, nil},
	"COALESCE":           {0, many, cheap, coalesce, nil},

	"ISIRI":     {1, 1, cheap, isKind(rdf.KindIRI), nil},
	"ISBLANK":   {1, 1, cheap, isKind(rdf.KindBlank), nil},
	"ISLITERAL": {1, 1, cheap, isKind(rdf.KindLiteral), nil},
	"ISNUMERIC": {1, 1, cheap, unary(isNumeric), nil},
	"STR":       {1, 1, costly, nil, yields(str)},
	"LANG":      {1, 1, cheap, nil, yields(lang)},
	"DATATYPE":  {1, 1, costly, unary(datatype), nil},
	"IRI":       {1, 1, costly, unary(makeIRI), nil},
	"STRDT":     {2, 2, costly, binary(strDT), nil},
	"STRLANG":   {2, 2, costly, binary(strLang), nil},
	"BNODE":     {0, 2, volatile, blankNode, nil},
	"UUID":      {0, 0, volatile, uuid("urn:uuid:", rdf.IRI), nil},
	"STRUUID":   {0, 0, volatile, uuid("", rdf.String), nil},

	"LANGDIR":    {1, 1, cheap, nil, yields(langDir)},
	"HASLANG":    {1, 1, cheap, unary(hasLang), nil},
	"HASLANGDIR": {1, 1, cheap, unary(hasLangDir), nil},
	"STRLANGDIR": {3, 3, costly, strLangDir, nil},

	"ISTRIPLE":     {1, 1, cheap, isKind(rdf.KindTriple), nil},
	algebra.Triple: {3, 3, costly, makeTriple, nil},
	"SUBJECT":      {1, 1, cheap, partOf(ids.S), nil},
	"PREDICATE":    {1, 1, cheap, partOf(ids.P), nil},
	"OBJECT":       {1, 1, cheap, partOf(ids.O), nil},

	"STRLEN":         {1, 1, costly, strLen, nil},
	"SUBSTR":         {2, 3, costly, nil, yields(substr)},
	"UCASE":          {1, 1, costly, nil, yields(upper.apply)},
	"LCASE":          {1, 1, costly, nil, yields(lower.apply)},
	"STRSTARTS":      {2, 2, costly, textTest(strings.HasPrefix), nil},
	"STRENDS":        {2, 2, costly, textTest(strings.HasSuffix), nil},
	"CONTAINS":       {2, 2, costly, textTest(strings.Contains), nil},
	"STRBEFORE":      {2, 2, costly, nil, yields(textPart(true))},
	"STRAFTER":       {2, 2, costly, nil, yields(textPart(false))},
	"ENCODE_FOR_URI": {1, 1, costly, nil, yields(encodeForURI)},
	"CONCAT":         {0, many, costly, nil, yields(concat((*Evaluator).textOf))},
	"LANGMATCHES":    {2, 2, cheap, langMatches, nil},
	"REGEX":          {2, 3, costly, nil, prepareRegex},
	"REPLACE":        {3, 4, costly, nil, prepareReplace},

	"ABS":   {1, 1, cheap, numeric(xsd.Number.Abs), nil},
	"ROUND": {1, 1, cheap, numeric(xsd.Number.Round), nil},
	"CEIL":  {1, 1, cheap, numeric(xsd.Number.Ceil), nil},
	"FLOOR": {1, 1, cheap, numeric(xsd.Number.Floor), nil},
	"RAND":  {0, 0, volatile, random, nil},

	"NOW":      {0, 0, costly, current(xsd.DateTime), nil},
	"YEAR":     {1, 1, costly, component('Y'), nil},
	"MONTH":    {1, 1, costly, component('M'), nil},
	"DAY":      {1, 1, costly, component('D'), nil},
	"HOURS":    {1, 1, costly, component('h'), nil},
	"MINUTES":  {1, 1, costly, component('m'), nil},
	"SECONDS":  {1, 1, costly, component('s'), nil},
	"TIMEZONE": {1, 1, costly, unary(timezone), nil},
	"TZ":       {1, 1, costly, nil, yields(tz)},
	"ADJUST":   {1, 2, costly, adjust, nil},

	"MD5":    {1, 1, costly, nil, yields(digest(md5.New))},
	"SHA1":   {1, 1, costly, nil, yields(digest(sha1.New))},
	"SHA256": {1, 1, costly, nil, yields(digest(sha256.New))},
	"SHA384": {1, 1, costly, nil, yields(digest(sha512.New384))},
	"SHA512": {1, 1, costly, nil, yields(digest(sha512.New))},
}

// unary makes a node of a function that fails when its argument does.
func unary(f func(ev *Evaluator, out, a *value) *value) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		if a := ev.eval(n.args[0]); a != nil {
			return f(ev, ev.register(n), a)
		}
		return nil
	}
}

// binary is unary for two arguments.
func binary(f func(ev *Evaluator, out, a, b *value) *value) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		if a, b := ev.eval(n.args[0]), ev.eval(n.args[1]); a != nil && b != nil {
			return f(ev, ev.register(n), a, b)
		}
		return nil
	}
}
