package store_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func TestPanicInFunctionFailsItsQuery(t *testing.T) {
	const where = `{ ?s :value ?v . ?t :value ?w FILTER(:f(?v + ?w)) }`
	db, oops := numbers(t, 400), errors.New("oops")
	options := []store.Option{exPrefix, store.Function(exampleNS+"f", func(args []rdf.Term) (rdf.Term, error) {
		if args[0] == rdf.Integer(700) {
			panic(oops)
		}
		return args[0], nil
	})}
	stmt, err := db.Prepare(`SELECT * `+where, options...)
	must(t, err)
	rows, err := stmt.Query(t.Context())
	must(t, err)
	for rows.Next() {
		continue
	}
	_, analyzeErr := stmt.Analyze(t.Context())
	for name, err := range map[string]error{
		"rows":    rows.Err(),
		"analyze": analyzeErr,
		"update":  db.Update(t.Context(), `DELETE { ?s :value ?v } WHERE `+where, options...),
	} {
		if err == nil || !strings.Contains(err.Error(), "panicked: oops") {
			t.Errorf("%s: %v", name, err)
		}
	}
	must(t, db.Update(t.Context(), `INSERT DATA { :another :value 1 }`, exPrefix))
	wantTable(t, db, `SELECT (STR(COUNT(*)) AS ?n) { ?s :value ?v }`, "401")
}

func TestNumberOfWorkersIsChecked(t *testing.T) {
	for _, n := range []int{-1, 1 << 20} {
		_, err := store.OpenMemory(store.Workers(n))
		wantError(t, err, store.ErrInvalid)
	}
}
