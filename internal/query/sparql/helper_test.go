package sparql

import (
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
)

var testOptions = Options{Base: "x:/", Prefixes: map[string]string{"": "x:"}}

func mustQuery(t testing.TB, text string) *algebra.Query {
	t.Helper()
	q, err := ParseQuery(text, testOptions)
	if err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	return q
}
