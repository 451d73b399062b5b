package store

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
)

// Scan copies the current row into dest, one pointer for each column. A nil
// skips its column. A pointer may be to:
//
//   - [rdf.Term], for any value; an unbound one gives the zero Term
//   - string, for a literal's lexical form, an IRI's text, a blank node's label or a
//     triple term as N-Triples writes it
//   - [rdf.Triple], for the parts of a triple term
//   - [net/url.URL], for an IRI or an xsd:anyURI
//   - []byte, for the bytes of an xsd:base64Binary or xsd:hexBinary, or else of that string
//   - an integer type, for an integer or a whole decimal that fits
//   - float32 or float64, for any number
//   - bool, for an xsd:boolean
//   - [time.Time], for an xsd:dateTime or xsd:date, taken as UTC if it has no zone
//   - [time.Duration], for a duration without years or months
//   - any, which gets a string, int64, float64, bool, time.Time, time.Duration or
//     []byte. An IRI, a blank node, a triple term, a string with a language and a
//     value that none of those can hold stay an rdf.Term
//   - an [encoding.TextUnmarshaler] such as big.Rat, which gets what a string would
//   - an [database/sql.Scanner], which gets what an any would, but a string in
//     place of a Term, a decimal or a duration
//   - a pointer to one of these
//
// An unbound value gives nil to a pointer, an any, a []byte and a Scanner. Any other
// pairing is an error: Scan never rounds an integer or parses a string.
//
// One pointer to any other struct takes the whole row. Each column goes to the
// exported field whose tag is `sparql:"name"`, or else whose name is the column's
// but for case and underscores. Every column needs a field; other fields are left
// as they are, and so is one tagged `sparql:"-"`. One pointer to a map with string
// keys gets a new map of the columns that are bound.
func (r *Rows) Scan(dest ...any) error {
	if !r.onRow {
		if r.err != nil {
			return r.err
		}
		return errors.New("no row to scan: call Next first, and only while it returns true")
	}
	return r.scan(dest)
}

// A scanner holds one row of a result, to be copied into Go values.
type scanner struct {
	columns []string
	row     []rdf.Term

	// The struct that was last scanned into, and its field for each column.
	structType reflect.Type
	fields     []reflect.StructField
}

func (s *scanner) scan(dest []any) error {
	if len(dest) == 1 {
		if p := reflect.ValueOf(dest[0]); p.Kind() == reflect.Pointer && !p.IsNil() && takesRow(p.Type().Elem()) {
			return s.scanRow(p.Elem())
		}
	}
	if len(dest) != len(s.row) {
		return fmt.Errorf("cannot scan %d columns into %d destinations", len(s.row), len(dest))
	}
	for i, term := range s.row {
		if err := scanTerm(term, dest[i]); err != nil {
			return fmt.Errorf("cannot scan ?%s into %T: %w", s.columns[i], dest[i], err)
		}
	}
	return nil
}

// takesRow reports whether t is a struct or a map, or a pointer to one, that does
// not stand for a single value.
func takesRow(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	isMap := t.Kind() == reflect.Map && t.Key().Kind() == reflect.String
	if t.Kind() != reflect.Struct && !isMap || t == urlType {
		return false
	}
	pointer := reflect.PointerTo(t)
	return !pointer.Implements(unmarshalerType) && !pointer.Implements(sqlScannerType)
}

func (s *scanner) scanRow(target reflect.Value) error {
	if target.Kind() == reflect.Pointer {
		target.Set(reflect.New(target.Type().Elem()))
		target = target.Elem()
	}
	if target.Kind() == reflect.Map {
		return s.scanMap(target)
	}
	return s.scanStruct(target)
}

func (s *scanner) scanMap(target reflect.Value) error {
	t := target.Type()
	target.Set(reflect.MakeMapWithSize(t, len(s.row)))
	for i, term := range s.row {
		if term.IsZero() {
			continue
		}
		value := reflect.New(t.Elem())
		if err := scanTerm(term, value.Interface()); err != nil {
			return fmt.Errorf("cannot scan ?%s into %s: %w", s.columns[i], t, err)
		}
		target.SetMapIndex(reflect.ValueOf(s.columns[i]).Convert(t.Key()), value.Elem())
	}
	return nil
}

func (s *scanner) scanStruct(target reflect.Value) error {
	if t := target.Type(); t != s.structType {
		fields, err := fieldsFor(s.columns, t)
		if err != nil {
			return err
		}
		s.structType, s.fields = t, fields
	}
	for i := range s.fields {
		f := &s.fields[i]
		field, err := reach(target, f.Index)
		if err == nil {
			err = scanTerm(s.row[i], field.Addr().Interface())
		}
		if err != nil {
			return fmt.Errorf("cannot scan ?%s into the field %s %s: %w", s.columns[i], f.Name, f.Type, err)
		}
	}
	return nil
}

// reach is FieldByIndex, but makes any embedded struct that is a nil pointer.
func reach(v reflect.Value, index []int) (reflect.Value, error) {
	for _, i := range index {
		if v.Kind() == reflect.Pointer {
			if v.IsNil() && !v.CanSet() {
				return v, errors.New("it is behind a nil pointer that is not exported")
			} else if v.IsNil() {
				v.Set(reflect.New(v.Type().Elem()))
			}
			v = v.Elem()
		}
		v = v.Field(i)
	}
	return v, nil
}

// fieldsFor returns the field of t that each column goes to.
func fieldsFor(columns []string, t reflect.Type) ([]reflect.StructField, error) {
	all := slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool {
		return !f.IsExported() || f.Anonymous && takesRow(f.Type) || skipped(t, f.Index)
	})
	fields := make([]reflect.StructField, len(columns))
	for i, column := range columns {
		matches := slices.DeleteFunc(slices.Clone(all), func(f reflect.StructField) bool { return tagOf(f) != column })
		if len(matches) == 0 {
			matches = slices.DeleteFunc(slices.Clone(all), func(f reflect.StructField) bool {
				return tagOf(f) != "" || !strings.EqualFold(strings.ReplaceAll(f.Name, "_", ""), strings.ReplaceAll(column, "_", ""))
			})
		}
		switch {
		case len(matches) == 0:
			return nil, fmt.Errorf("cannot scan ?%s: %s has no exported field of that name, and none tagged `sparql:%q`", column, t, column)
		case len(matches) > 1:
			return nil, fmt.Errorf("cannot scan ?%s: both %s and %s of %s match it", column, matches[0].Name, matches[1].Name, t)
		}
		fields[i] = matches[0]
		if j := slices.IndexFunc(fields[:i], func(f reflect.StructField) bool { return f.Name == fields[i].Name }); j >= 0 {
			return nil, fmt.Errorf("cannot scan both ?%s and ?%s into the field %s of %s", columns[j], column, fields[i].Name, t)
		}
	}
	return fields, nil
}

func tagOf(f reflect.StructField) string { return strings.TrimLeft(f.Tag.Get("sparql"), "?$") }

// skipped reports whether a field, or a struct that it is embedded by, is tagged "-".
func skipped(t reflect.Type, index []int) bool {
	for depth := range index {
		if tagOf(t.FieldByIndex(index[:depth+1])) == "-" {
			return true
		}
	}
	return false
}
