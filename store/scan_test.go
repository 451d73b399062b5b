package store_test

import (
	"fmt"
	"math/big"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func TestScan(t *testing.T) {
	type name string
	const refused = "refused"
	db := open(t)
	for _, c := range []struct {
		value string
		dest  any
		want  string
	}{
		{`"a"@en`, new(rdf.Term), `"a"@en`},
		{`UNDEF`, new(rdf.Term), rdf.Term{}.String()},
		{`"a"@en`, new(string), "a"},
		{`:a`, new(name), exampleNS + "a"},
		{`UNDEF`, new(string), refused},
		{`"+05"^^xsd:integer`, new(int), "5"},
		{`"5"^^xsd:unsignedByte`, new(int8), "5"},
		{`2.0`, new(int), "2"},
		{`2.5`, new(int), refused},
		{`128`, new(int8), refused},
		{`"5"`, new(int), refused},
		{`"abc"^^xsd:integer`, new(int), refused},
		{`:a`, new(int), refused},
		{`9223372036854775807`, new(int64), "9223372036854775807"},
		{`9223372036854775808`, new(int64), refused},
		{`18446744073709551615`, new(uint64), "18446744073709551615"},
		{`-1`, new(uint), refused},
		{`2.5`, new(uint), refused},
		{`3`, new(float64), "3"},
		{`1.5e0`, new(float32), "1.5"},
		{`1e300`, new(float32), refused},
		{`"1"^^xsd:boolean`, new(bool), "true"},
		{`1`, new(bool), refused},
		{`"2026-03-01T12:00:00+02:00"^^xsd:dateTime`, new(time.Time), "2026-03-01T10:00:00Z"},
		{`"2026-03-01"^^xsd:date`, new(time.Time), "2026-03-01T00:00:00Z"},
		{`"2026-03-01"`, new(time.Time), refused},
		{`123456789012345678901234567890`, new(big.Int), "123456789012345678901234567890"},
		{`0.25`, new(big.Rat), "1/4"},
		{`7`, new(*int), "7"},
		{`UNDEF`, new(new(7)), "<nil>"},
		{`7`, new([]int), refused},
		{`7`, 7, refused},
		{`7`, (*int)(nil), refused},
	} {
		rows := query(t, db, `SELECT * { VALUES (?v ?skipped) { (`+c.value+` 1) } }`, store.Prefix("xsd", "http://www.w3.org/2001/XMLSchema#"))
		if !rows.Next() {
			t.Fatal(rows.Err())
		}
		got := refused
		if err := rows.Scan(c.dest, nil); err == nil {
			got = scanned(c.dest)
		} else if !strings.Contains(err.Error(), "?v") {
			t.Errorf("the error does not name the column: %v", err)
		}
		if got != c.want {
			t.Errorf("%s into %T: got %s, want %s", c.value, c.dest, got, c.want)
		}
		must(t, rows.Close())
	}
}

func scanned(dest any) string {
	switch dest := dest.(type) {
	case *time.Time:
		return dest.UTC().Format(time.RFC3339)
	case fmt.Stringer:
		return dest.String()
	}
	value := reflect.ValueOf(dest)
	for value.Kind() == reflect.Pointer && !value.IsNil() {
		value = value.Elem()
	}
	return fmt.Sprint(value)
}

func TestScanNeedsARowAndAllItsColumns(t *testing.T) {
	rows := query(t, open(t), `SELECT (1 AS ?v) {}`)
	var v int
	if rows.Scan(&v) == nil || rows.Row() != nil {
		t.Error("there is a row before Next")
	}
	if !rows.Next() || rows.Scan(&v, &v) == nil || rows.Get("v") != rdf.Integer(1) || !rows.Get("w").IsZero() {
		t.Errorf("wrong row %v", rows.Row())
	}
	if rows.Next() || rows.Scan(&v) == nil || rows.Err() != nil {
		t.Error("there is a row after the last")
	}
}
