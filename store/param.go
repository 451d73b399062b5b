package store

import (
	"database/sql/driver"
	"encoding"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"net/url"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// Param is [Bind] for a Go value:
//
//   - an [rdf.Term] is itself, and a *[url.URL] is an IRI
//   - a string is a literal, never an IRI
//   - an integer or a *[big.Int] is an xsd:integer, a *[big.Rat] an xsd:decimal, and
//     a float or a *[big.Float] an xsd:double. A [json.Number] is typed as in SPARQL
//   - a bool, a [time.Time], a [time.Duration] and a []byte are an xsd:boolean,
//     xsd:dateTime, xsd:dayTimeDuration and xsd:base64Binary
//   - a [driver.Valuer] is its value, and an [encoding.TextMarshaler] its text
//   - a pointer is what it points to. Nil is an error: an unbound variable would
//     match everything
//
// Any other slice or array is a list. In "IN (?name)" it stands for all its
// values. Elsewhere the variable takes each of them, as if the query or subquery
// that uses it began with VALUES. An empty list matches nothing.
func Param(name string, value any) Option {
	v := variable(name)
	if list := reflect.Indirect(reflect.ValueOf(value)); isList(list) {
		terms, err := termsOf(list)
		return func(s *settings) {
			s.checkParam(v, err)
			if delete(s.params, v); s.lists == nil {
				s.lists = make(map[algebra.Var][]rdf.Term)
			}
			s.lists[v] = terms
		}
	}
	term, err := termOf(value, 0)
	if err != nil {
		return func(s *settings) { s.checkParam(v, err) }
	}
	return Bind(name, term)
}

func variable(name string) algebra.Var { return algebra.Var(strings.TrimLeft(name, "?$")) }

func (s *settings) checkParam(v algebra.Var, err error) {
	if err != nil {
		s.check("cannot bind ?"+string(v), err)
	}
}

func isList(v reflect.Value) bool {
	if v.Kind() != reflect.Slice && v.Kind() != reflect.Array || v.Type().Elem().Kind() == reflect.Uint8 {
		return false
	}
	switch v.Interface().(type) {
	case driver.Valuer, encoding.TextMarshaler:
		return false
	}
	return true
}

// termsOf returns the distinct terms for the values of a list.
func termsOf(list reflect.Value) ([]rdf.Term, error) {
	terms, seen := make([]rdf.Term, 0, list.Len()), make(map[rdf.Term]bool)
	for i := range list.Len() {
		term, err := termOf(list.Index(i).Interface(), 0)
		if err == nil {
			err = term.Validate()
		}
		if err != nil {
			return nil, fmt.Errorf("at index %d: %w", i, err)
		}
		if !seen[term] {
			terms, seen[term] = append(terms, term), true
		}
	}
	return terms, nil
}

// maxIndirections ends a cycle of pointers or of Value methods.
const maxIndirections = 16

func termOf(value any, depth int) (rdf.Term, error) {
	v := reflect.ValueOf(value)
	switch {
	case value == nil || v.Kind() == reflect.Pointer && v.IsNil():
		return rdf.Term{}, errors.New("its value is nil")
	case depth > maxIndirections:
		return rdf.Term{}, fmt.Errorf("a %T leads to no value", value)
	}
	switch value := value.(type) {
	case rdf.Term:
		return value, nil
	case time.Time:
		return rdf.DateTime(value), nil
	case time.Duration:
		return rdf.Duration(value), nil
	case url.URL:
		return rdf.IRI(value.String()), nil
	case big.Int:
		return rdf.Literal(value.String(), vocab.XSDInteger), nil
	case big.Rat:
		return rdf.Decimal(&value), nil
	case big.Float:
		f, _ := value.Float64()
		return rdf.Double(f), nil
	case json.Number:
		return numberOf(value)
	case *rdf.Term, *time.Time, *big.Int, *big.Rat, *big.Float: // not by their MarshalText
		return termOf(v.Elem().Interface(), depth+1)
	case driver.Valuer:
		plain, err := value.Value()
		if err != nil {
			return rdf.Term{}, err
		}
		return termOf(plain, depth+1)
	case encoding.TextMarshaler:
		text, err := value.MarshalText()
		return rdf.String(string(text)), err
	}
	if v.Kind() == reflect.Pointer {
		return termOf(v.Elem().Interface(), depth+1)
	}
	return termOfKind(v)
}

func numberOf(n json.Number) (rdf.Term, error) {
	length, kind := lex.NumberLen(string(n))
	if length == 0 || length < len(n) {
		return rdf.Term{}, fmt.Errorf("%q is not a number", n)
	}
	datatypes := [...]string{lex.Integer: vocab.XSDInteger, lex.Decimal: vocab.XSDDecimal, lex.Double: vocab.XSDDouble}
	return rdf.Literal(string(n), datatypes[kind]), nil
}

func termOfKind(v reflect.Value) (rdf.Term, error) {
	switch {
	case v.Kind() == reflect.String:
		return rdf.String(v.String()), nil
	case v.Kind() == reflect.Bool:
		return rdf.Boolean(v.Bool()), nil
	case v.CanInt():
		return rdf.Integer(v.Int()), nil
	case v.CanUint():
		return rdf.Literal(strconv.FormatUint(v.Uint(), 10), vocab.XSDInteger), nil
	case v.CanFloat():
		// By way of its digits, so that float32(0.1) does not become 0.10000000149.
		f, err := strconv.ParseFloat(strconv.FormatFloat(v.Float(), 'g', -1, v.Type().Bits()), 64)
		return rdf.Double(f), err
	case isBytes(v.Type()):
		return rdf.Literal(base64.StdEncoding.EncodeToString(v.Bytes()), vocab.XSD+"base64Binary"), nil
	}
	return rdf.Term{}, fmt.Errorf("a %s cannot be made a term", v.Type())
}

func isBytes(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8
}
