package store

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"time"

	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// Scan copies the current row into dest, one pointer for each column. A nil
// skips its column. A pointer may be to:
//
//   - [rdf.Term], for any value; an unbound one gives the zero Term
//   - string, for a literal's lexical form, an IRI's text or a blank node's label
//   - an integer type, for an integer or a whole decimal that fits
//   - float32 or float64, for any number
//   - bool, for an xsd:boolean
//   - [time.Time], for an xsd:dateTime or xsd:date, taken as UTC if it has no zone
//   - an [encoding.TextUnmarshaler] such as big.Rat, which gets what a string would
//   - a pointer to one of these, which is set to nil for an unbound value
//
// Any other pairing is an error: Scan never rounds an integer or parses a string.
func (r *Rows) Scan(dest ...any) error {
	if !r.onRow {
		if r.err != nil {
			return r.err
		}
		return errors.New("no row to scan: call Next first, and only while it returns true")
	}
	if len(dest) != len(r.row) {
		return fmt.Errorf("cannot scan %d columns into %d destinations", len(r.row), len(dest))
	}
	for i, term := range r.row {
		if err := scan(term, dest[i]); err != nil {
			return fmt.Errorf("cannot scan ?%s into %T: %w", r.columns[i], dest[i], err)
		}
	}
	return nil
}

var termType = reflect.TypeFor[rdf.Term]()

func scan(term rdf.Term, dest any) error {
	if dest == nil {
		return nil
	}
	pointer := reflect.ValueOf(dest)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return errors.New("it is not a pointer to a variable")
	}
	switch target := pointer.Elem(); {
	case target.Type() == termType:
		*dest.(*rdf.Term) = term
		return nil
	case target.Kind() == reflect.Pointer:
		return scanOptional(term, target)
	case term.IsZero():
		return errors.New("it is unbound; scan into an rdf.Term or a pointer to a pointer")
	}
	switch dest := dest.(type) {
	case *time.Time:
		return scanTime(term, dest)
	case encoding.TextUnmarshaler:
		return dest.UnmarshalText([]byte(term.Value()))
	}
	return scanBasic(term, pointer.Elem())
}

func scanOptional(term rdf.Term, target reflect.Value) error {
	if term.IsZero() {
		target.SetZero()
		return nil
	}
	value := reflect.New(target.Type().Elem())
	if err := scan(term, value.Interface()); err != nil {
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
		target.SetString(term.Value())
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
