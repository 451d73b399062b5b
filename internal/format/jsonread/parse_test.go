package jsonread

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

var errorCases = map[string]string{
	"// a\n{}":           "JSON has no comments",
	"[1,\n]":             "line 2, column 1: at \"]\": not valid JSON: expected a value; JSON has no comma",
	"{'a': 1}":           "double quotes",
	`{"a" 1}`:            "expected ':'",
	`[01]`:               "expected ',' or ']'",
	`[1.]`:               "a digit",
	`[NaN]`:              "a value",
	`["\x"]`:             "an escape",
	`["\ud800\u0041"]`:   "surrogate",
	"[\"a\nb\"]":         "line end",
	`["a`:                "the input ends",
	`{"a":1,"\u0061":2}`: "column 8",
	"[" + strings.Repeat("\"é\",\r\n", 1000) + "\"é\" 1]": "line 1001, column 5",
}

func TestErrors(t *testing.T) {
	for text, want := range errorCases {
		if _, err := Parse(t.Context(), text, new(turtle.Options)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q:\ngot  %v\nwant %s", text, err, want)
		}
	}
}

// plain returns v as encoding/json would.
func plain(v Value) any {
	switch v.Kind() {
	case Boolean:
		return v.Text() == "true"
	case Number:
		return json.Number(v.Text())
	case String:
		return v.Text()
	case Array:
		items := []any{}
		for item := range v.Items() {
			items = append(items, plain(item))
		}
		return items
	case Object:
		members := map[string]any{}
		for key := range v.Members() {
			members[key.Text()] = plain(v.Get(key.Text()))
		}
		return members
	}
	return nil
}

func FuzzAgreesWithTheStandardLibrary(f *testing.F) {
	for text := range errorCases {
		f.Add(text)
	}
	f.Add(` {"a": [1, -0.5e+3, [], {}, true, null], "b": {"c": [false]}, "\"\\\/\b\f\n\r\t": "\ud83d\ude00\u00e9é", "b": 2}`)
	f.Fuzz(func(t *testing.T, text string) {
		values, err := Parse(t.Context(), text, &turtle.Options{OnInvalid: func(*errs.SyntaxError) error { return nil }})
		if err != nil {
			if strings.Contains(err.Error(), "expected") && !strings.Contains(err.Error(), "object or array") && json.Valid([]byte(text)) {
				t.Errorf("%q: %v", text, err)
			}
			return
		}
		if strings.Contains(text, "\uFEFF") {
			return
		}
		decoder := json.NewDecoder(strings.NewReader(text))
		decoder.UseNumber()
		for _, v := range values {
			var want any
			if err := decoder.Decode(&want); err != nil || !reflect.DeepEqual(plain(v), want) {
				t.Errorf("%q: got %v; want %v, %v", text, plain(v), want, err)
			}
		}
	})
}
