package store_test

import (
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

// A plan that is copied for a new value keeps the estimates of the first, which shows
// whether it was.
func TestPlansAreKeptInTransactionsAndUnderRegimes(t *testing.T) {
	db := open(t, `:a :likes :x, :y . :b :likes :x, :y . :c :likes :y .`)
	must(t, db.EnableRegime(t.Context(), store.RDFS))
	kept := func(name, text string, within func(*store.Stmt) *store.Stmt, options ...store.Option) {
		stmt, err := db.Prepare(text, append(options, store.Prefix("", exampleNS))...)
		must(t, err)
		for _, value := range []string{"x", "y"} {
			plan, err := within(stmt).Explain(t.Context(), store.Param("o", ex(value)))
			if must(t, err); plan.Estimate != 2 {
				t.Errorf("%s: the plan for :%s is not that for :x, which has 2 rows:\n%v", name, value, plan)
			}
		}
	}
	asItIs := func(stmt *store.Stmt) *store.Stmt { return stmt }
	kept("plain", `SELECT ?a { ?a :likes ?o }`, asItIs)
	kept("under a regime", `SELECT ?b { ?b :likes ?o }`, asItIs, store.Entailment(store.RDFS))
	must(t, db.Write(t.Context(), func(tx *store.Tx) error {
		must(t, tx.Add(exQuad(ex("a"), ex("knows"), ex("b"))))
		kept("in a transaction", `SELECT ?c { ?c :likes ?o }`, tx.Stmt)
		return nil
	}))
}
