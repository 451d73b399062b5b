package store

import (
	"database/sql"
	"encoding"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

var (
	urlType         = reflect.TypeFor[url.URL]()
	unmarshalerType = reflect.TypeFor[encoding.TextUnmarshaler]()
	sqlScannerType  = reflect.TypeFor[sql.Scanner]()
)

// scanTerm stores one value, as Rows.Scan describes.
func scanTerm(term rdf.Term, dest any) error {
	if dest == nil {
		return nil
	}
	pointer := reflect.ValueOf(dest)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return errors.New("it is not a pointer to a variable")
	}
	switch dest := dest.(type) {
	case *rdf.Term:
		*dest = term
		return nil
	case *any:
		*dest, _ = goValue(term)
		return nil
	}
	switch target := pointer.Elem(); {
	case target.Kind() == reflect.Pointer:
		return scanOptional(term, target)
	case term.IsZero():
		return scanUnbound(dest, target)
	}
	switch dest := dest.(type) {
	case *time.Time:
		return scanTime(term, dest)
	case *time.Duration:
		return scanDuration(term, dest)
	case *rdf.Triple:
		return scanTriple(term, dest)
	case *url.URL:
		return scanURL(term, dest)
	case encoding.TextUnmarshaler:
		return dest.UnmarshalText([]byte(textOf(term)))
	case sql.Scanner:
		if value, isDriverValue := goValue(term); isDriverValue {
			return dest.Scan(value)
		}
		return dest.Scan(textOf(term))
	}
	return scanBasic(term, pointer.Elem())
}

// textOf returns what a string gets for term.
func textOf(term rdf.Term) string {
	if term.Kind() == rdf.KindTriple {
		return term.String()
	}
	return term.Value()
}

func scanTriple(term rdf.Term, dest *rdf.Triple) error {
	parts, ok := term.Triple()
	if !ok {
		return mismatch(term, "a triple term")
	}
	*dest = parts
	return nil
}

func scanUnbound(dest any, target reflect.Value) error {
	if scanner, ok := dest.(sql.Scanner); ok {
		return scanner.Scan(nil)
	}
	if !isBytes(target.Type()) {
		return errors.New("it is unbound; use a type that can tell, such as *string, sql.NullString or rdf.Term")
	}
	target.SetZero()
	return nil
}

// goValue returns term as the plainest Go value that holds it, and whether an
// sql.Scanner should get that too.
func goValue(term rdf.Term) (_ any, isDriverValue bool) {
	if term.IsZero() {
		return nil, true
	}
	value, err := xsd.Parse(term)
	if err != nil {
		return term, false
	}
	switch value.Space {
	case xsd.String:
		return term.Value(), true
	case xsd.Boolean:
		return value.Bool, true
	case xsd.DateTime, xsd.Date:
		return value.Moment.Time(), true
	case xsd.HexBinary, xsd.Base64Binary:
		if data, err := bytesOf(term); err == nil {
			return data, true
		}
	case xsd.Duration:
		if d, ok := durationOf(&value); ok {
			return d, false
		}
	case xsd.Numeric:
		return goNumber(term, value.Number)
	}
	return term, false
}

func goNumber(term rdf.Term, n xsd.Number) (_ any, isDriverValue bool) {
	switch n.Kind() {
	case xsd.Integer:
		if i, exact := n.Int64(); exact {
			return i, true
		}
	case xsd.Decimal:
		// A float64 will do if it prints as the same number.
		printed, err := xsd.ParseNumber(strconv.FormatFloat(n.Float64(), 'f', -1, 64), xsd.Decimal)
		if err == nil && printed.Compare(n) == xsd.Equal {
			return n.Float64(), false
		}
	default:
		return n.Float64(), true
	}
	return term, false
}

func bytesOf(term rdf.Term) ([]byte, error) {
	switch term.Datatype() {
	case vocab.XSD + "hexBinary":
		return hex.DecodeString(term.Value())
	case vocab.XSD + "base64Binary":
		return base64.StdEncoding.DecodeString(strings.ReplaceAll(term.Value(), " ", ""))
	}
	return []byte(textOf(term)), nil
}

func scanURL(term rdf.Term, dest *url.URL) error {
	if term.Kind() != rdf.KindIRI && term.Datatype() != vocab.XSD+"anyURI" {
		return mismatch(term, "an IRI")
	}
	return dest.UnmarshalBinary([]byte(term.Value()))
}

func scanDuration(term rdf.Term, dest *time.Duration) error {
	value, err := xsd.Parse(term)
	if err == nil && value.Space == xsd.Numeric {
		return scanBasic(term, reflect.ValueOf(dest).Elem()) // nanoseconds, as for any integer type
	}
	if err == nil && value.Space == xsd.Duration {
		if d, ok := durationOf(&value); ok {
			*dest = d
			return nil
		}
	}
	return mismatch(term, "a duration without years or months, of at most 292 years")
}

// durationOf drops what is finer than a nanosecond.
func durationOf(value *xsd.Value) (_ time.Duration, ok bool) {
	nanos, err := value.Number.Multiply(xsd.NewInteger(int64(time.Second)))
	n, fits := nanos.Truncate().Int64()
	return time.Duration(n), value.Months == 0 && err == nil && fits
}

func scanOptional(term rdf.Term, target reflect.Value) error {
	if term.IsZero() {
		target.SetZero()
		return nil
	}
	value := reflect.New(target.Type().Elem())
	if err := scanTerm(term, value.Interface()); err != nil {
		return err
	}
	target.Set(value)
	return nil
}

func scanTime(term rdf.Term, dest *time.Time) error {
	value, err := xsd.Parse(term)
	if err != nil || value.Space != xsd.DateTime && value.Space != xsd.Date {
		return mismatch(term, "a date or a dateTime")
	}
	*dest = value.Moment.Time()
	return nil
}

func scanBasic(term rdf.Term, target reflect.Value) error {
	if target.Kind() == reflect.String {
		target.SetString(textOf(term))
		return nil
	}
	if isBytes(target.Type()) {
		data, err := bytesOf(term)
		if err != nil {
			return mismatch(term, "valid binary data")
		}
		target.SetBytes(data)
		return nil
	}
	value, err := xsd.Parse(term)
	switch {
	case target.Kind() == reflect.Bool:
		if err != nil || value.Space != xsd.Boolean {
			return mismatch(term, "a boolean")
		}
		target.SetBool(value.Bool)
		return nil
	case !target.CanInt() && !target.CanUint() && !target.CanFloat():
		return errors.New("the type is not supported")
	case err != nil || value.Space != xsd.Numeric:
		return mismatch(term, "a number")
	case !setNumber(target, value.Number):
		return mismatch(term, "a value of that type")
	}
	return nil
}

// setNumber stores n in target and reports whether it fits.
func setNumber(target reflect.Value, n xsd.Number) bool {
	switch {
	case target.CanFloat():
		f := n.Float64()
		if target.OverflowFloat(f) {
			return false
		}
		target.SetFloat(f)
	case target.CanInt():
		i, exact := n.Int64()
		if !exact || target.OverflowInt(i) {
			return false
		}
		target.SetInt(i)
	default:
		if !n.IsWhole() {
			return false
		}
		u, err := strconv.ParseUint(n.Truncate().String(), 10, target.Type().Bits())
		if err != nil {
			return false
		}
		target.SetUint(u)
	}
	return true
}

func mismatch(term rdf.Term, want string) error { return fmt.Errorf("%.200s is not %s", term, want) }
