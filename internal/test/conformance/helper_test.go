package conformance_test

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/test/sparqltest"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

func prefixed(opts ...store.Option) []store.Option {
	return append([]store.Option{store.Prefix("", ns), store.Prefix("xsd", vocab.XSD)}, opts...)
}

// open returns a store loaded with a TriG document.
func open(t *testing.T, trig string) *store.DB {
	t.Helper()
	db := sparqltest.Open(t, sparqltest.Data{})
	load(t, db, trig)
	return db
}

func load(t *testing.T, db *store.DB, trig string) {
	t.Helper()
	document := "PREFIX : <" + ns + "> PREFIX xsd: <" + vocab.XSD + "> " + trig
	_, err := db.Load(t.Context(), strings.NewReader(document), store.Input(rdfio.ReadOptions{Format: rdfio.TriG}))
	must(t, err)
}

func update(t *testing.T, db *store.DB, text string, opts ...store.Option) {
	t.Helper()
	must(t, db.Update(t.Context(), text, prefixed(opts...)...))
}

func query(t *testing.T, db *store.DB, text string, opts ...store.Option) [][]rdf.Term {
	t.Helper()
	rows, err := db.Query(t.Context(), text, prefixed(opts...)...)
	must(t, err)
	return sparqltest.Drain(t, rows)
}

var (
	plainInteger = regexp.MustCompile(`"([1-9][0-9]*|0)"\^\^xsd:integer`)
	shortIRI     = regexp.MustCompile(`<x(:\w*)>|<http://www.w3.org/2001/XMLSchema#(\w+)>`)
)

// brief writes a row as Turtle might, in parentheses, with "-" for unbound.
func brief(row []rdf.Term) string {
	cells := make([]string, len(row))
	for i, t := range row {
		text := shortIRI.ReplaceAllStringFunc(t.String(), func(iri string) string {
			if local, ok := strings.CutPrefix(iri[1:len(iri)-1], vocab.XSD); ok {
				return "xsd:" + local
			}
			return iri[len("<x") : len(iri)-1]
		})
		cells[i] = cmp.Or(plainInteger.ReplaceAllString(text, "$1"), "-")
	}
	return "(" + strings.Join(cells, " ") + ")"
}

// answers checks the rows of a query, as brief writes them. Unless the query
// has ORDER BY, they are sorted as text.
func answers(t *testing.T, db *store.DB, text, want string, opts ...store.Option) {
	t.Helper()
	var got []string
	for _, row := range query(t, db, text, opts...) {
		got = append(got, brief(row))
	}
	if !strings.Contains(text, "ORDER BY") {
		slices.Sort(got)
	}
	if got := strings.Join(got, " "); got != want {
		t.Errorf("%.300s\n got %.300s\nwant %s", text, got, want)
	}
}

// failure returns the error that a query ends with, whenever it comes.
func failure(ctx context.Context, db *store.DB, text string, opts ...store.Option) error {
	rows, err := db.Query(ctx, text, prefixed(opts...)...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
	}
	return rows.Err()
}

// numbered repeats template n times, with the number of the round for each "#"
// and the next number for each "§".
func numbered(n int, template string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.ReplaceAll(strings.ReplaceAll(template, "#", strconv.Itoa(i)), "§", strconv.Itoa(i+1)))
	}
	return text.String()
}
