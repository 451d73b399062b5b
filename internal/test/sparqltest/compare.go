package sparqltest

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/results"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// Compare returns an error unless got and want, results of q, have the same
// rows as often, term for term up to the names of blank nodes. If q sets an
// order they must share it, though rows with equal keys may change places.
func Compare(q *algebra.Query, got, want *results.Set) error {
	keys, ordered := orderColumns(q)
	same, err := results.Equivalent(context.Background(), got, want, ordered && keys == nil)
	if err != nil || same && sameKeys(got, want, keys) {
		return err
	}
	return fmt.Errorf("got %swant %s", describe(got, ordered), describe(want, ordered))
}

// orderColumns reports whether the rows of q are ordered and, if every key is
// one of its columns, returns them.
func orderColumns(q *algebra.Query) (keys []string, ordered bool) {
	if q.Form != algebra.Select {
		return nil, false
	}
	order, ordered := q.Projection().Input.(*algebra.OrderBy)
	if !ordered {
		return nil, false
	}
	for _, key := range order.Keys {
		v, ok := key.Expr.(algebra.Var)
		if !ok || !slices.Contains(q.Vars, v) {
			return nil, true
		}
		keys = append(keys, string(v))
	}
	return keys, true
}

func sameKeys(got, want *results.Set, keys []string) bool {
	for _, key := range keys {
		g, w := slices.Index(got.Vars, key), slices.Index(want.Vars, key)
		for i := range got.Rows {
			a, b := got.Rows[i][g], want.Rows[i][w]
			if a != b && (!nested.Has(a, rdf.KindBlank) || !nested.Has(b, rdf.KindBlank)) {
				return false
			}
		}
	}
	return true
}

func describe(set *results.Set, ordered bool) string {
	if set.IsBoolean {
		return fmt.Sprintln(set.Boolean)
	}
	var lines []string
	for _, row := range set.Rows {
		line := ""
		for _, v := range slices.Sorted(slices.Values(set.Vars)) {
			if t := row[slices.Index(set.Vars, v)]; !t.IsZero() {
				line += fmt.Sprintf(" ?%s=%v", v, t)
			}
		}
		lines = append(lines, "  {"+line+" }\n")
	}
	if !ordered {
		slices.Sort(lines)
	}
	const shown = 40
	return fmt.Sprintf("%d rows of %v\n%s", len(lines), set.Vars, strings.Join(lines[:min(len(lines), shown)], ""))
}

// CheckQuads fails the test unless got and want differ only in blank node names.
func CheckQuads(t testing.TB, got, want []rdf.Quad) {
	t.Helper()
	if same, err := rdf.Dataset(got).Equivalent(t.Context(), want); !same {
		t.Errorf("got  %v\nwant %v\nerror: %v", got, want, err)
	}
}
