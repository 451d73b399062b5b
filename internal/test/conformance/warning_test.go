package conformance_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// watched runs the query of x on a store of its own, and returns its rows and warnings.
func watched(ctx context.Context, x example) (all [][]rdf.Term, warnings []store.Warning, err error) {
	db, err := store.OpenMemory()
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	err = db.Write(ctx, func(tx *store.Tx) (err error) {
		for _, graph := range x.store.Names() {
			err = errors.Join(err, tx.CreateGraph(graph))
		}
		return errors.Join(err, tx.Add(x.store.Quads...))
	})
	if err != nil {
		return nil, nil, err
	}
	options := []store.Option{store.Base(parseOptions.Base), store.OnWarning(func(w store.Warning) { warnings = append(warnings, w) })}
	for name, namespace := range parseOptions.Prefixes {
		options = append(options, store.Prefix(name, namespace))
	}
	if x.store.UnionDefaultGraph {
		options = append(options, store.UnionDefaultGraph())
	}
	rows, err := db.Query(ctx, x.text, options...)
	if err != nil {
		return nil, nil, err
	}
	for row, err := range rows.All() {
		if err != nil {
			break
		}
		all = append(all, row)
	}
	return all, warnings, rows.Err()
}

func TestWarningsChangeNoAnswer(t *testing.T) {
	forSeeds(t, 200, (*generator).query, func(_ uint64, x example) (bool, error) {
		q, want, err := expect(x)
		if want == nil || err != nil {
			return false, err
		}
		rows, warnings, err := watched(t.Context(), x)
		if err != nil {
			return true, err
		}
		for _, w := range warnings {
			if strings.Contains(w.Message, "?_:") || strings.Contains(w.Message, "%!") {
				return true, fmt.Errorf("a garbled warning: %s", w)
			}
		}
		return true, sparqltest.Compare(q, sparqltest.Answer(q, rows), want)
	})
}

var droppedRows = regexp.MustCompile(`dropped (\d+) row`)

// However the planner splits and moves a filter, its warnings count the rows for
// which the whole of it is an error.
func TestWarningsCountTheRowsThatErrorsDrop(t *testing.T) {
	request := func(g *generator) string {
		triples := g.triples(1, 3, "")
		var vars []string
		for word := range strings.FieldsSeq(triples + "?a") {
			if word[0] == '?' {
				vars = append(vars, word)
			}
		}
		order := func() string { return g.pick(vars...) + g.pick("<", ">=") + "\t" + g.pick("2", g.pick(vars...)) }
		test := func() string { return g.pick("isNumeric", "isLiteral", "!isIRI") + "(" + g.pick(vars...) + ")" }
		return "SELECT\t*\t{ " + triples + "?a\t?any\t[]\tFILTER(" + order() + g.some(0, 2, "", func() string { return "&&" + g.pick(order(), test()) }) + ")}"
	}
	warned := 0
	forSeeds(t, 200, request, func(_ uint64, x example) (bool, error) {
		pattern, cond, found := strings.Cut(strings.TrimSuffix(strings.TrimSpace(x.text), "}"), "FILTER")
		_, failing, err := expect(example{pattern + "BIND(" + cond + " AS ?value) FILTER(!BOUND(?value)) }", x.store})
		if !found || failing == nil || err != nil {
			return false, err
		}
		_, warnings, err := watched(t.Context(), x)
		counted, exact := 0, true
		for _, w := range warnings {
			if m := droppedRows.FindStringSubmatch(w.Message); m != nil {
				counted += sure(strconv.Atoi(m[1]))
			} else if w.Code == "filter-error" {
				exact = false
			}
		}
		if counted > 0 {
			warned++
		}
		// A row may fail two conditions, and be in the count of each.
		if n := len(failing.Rows); err == nil && (exact && counted < n || counted > n*len(warnings) || !exact && n == 0) {
			err = fmt.Errorf("errors drop %d rows, but got %q", n, warnings)
		}
		return true, err
	})
	if warned == 0 {
		t.Error("no query had a warning")
	}
}
