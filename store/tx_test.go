package store_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

const allObjects = `SELECT ?o { ?s ?p ?o }`

var newQuad = exQuad(ex("s"), ex("p"), ex("new"))

func TestWriteIsAllOrNothing(t *testing.T) {
	failure := errors.New("failure")
	for name, fail := range map[string]func(*store.Tx, context.CancelFunc) error{
		"error":        func(*store.Tx, context.CancelFunc) error { return failure },
		"panic":        func(*store.Tx, context.CancelFunc) error { panic(failure) },
		"cancellation": func(_ *store.Tx, cancel context.CancelFunc) error { cancel(); return nil },
		"ignored failure of an update": func(tx *store.Tx, _ context.CancelFunc) error {
			wantError(t, tx.Update(t.Context(), `CLEAR ALL ; DROP GRAPH :absent`, exPrefix), store.ErrNoGraph)
			return nil
		},
		"ignored failure of a load": func(tx *store.Tx, _ context.CancelFunc) error {
			_, _ = tx.Load(t.Context(), trig(`:s :p :loaded . broken`))
			return nil
		},
	} {
		db := open(t, `:s :p :old .`)
		ctx, cancel := context.WithCancel(t.Context())
		err := func() (err error) {
			defer func() {
				if value := recover(); value != nil {
					err = value.(error)
				}
			}()
			return db.Write(ctx, func(tx *store.Tx) error {
				must(t, tx.ClearGraph(rdf.Term{}))
				must(t, tx.Add(newQuad))
				return fail(tx, cancel)
			})
		}()
		cancel()
		if err == nil {
			t.Errorf("%s: Write returned nil", name)
		}
		wantTable(t, db, allObjects, "old")
		load(t, db, `:s :p :later .`)
		wantTable(t, db, allObjects, "later; old")
	}
}

func TestRefusedCallsLeaveTheTransactionUsable(t *testing.T) {
	db, ctx := open(t), t.Context()
	must(t, db.Write(ctx, func(tx *store.Tx) error {
		for _, bad := range []rdf.Quad{
			{}, exQuad(rdf.String("s"), ex("p"), ex("o")), exQuad(ex("s"), rdf.Blank("p"), ex("o")),
			exQuad(ex("s"), ex("p"), rdf.Var("o")), exQuad(ex("s"), ex("p"), rdf.String("\xff")),
		} {
			wantError(t, tx.Add(exQuad(ex("s"), ex("p"), ex("beside")), bad), store.ErrInvalid)
			wantError(t, tx.Delete(bad), store.ErrInvalid)
		}
		wantError(t, tx.DropGraph(ex("absent")), store.ErrNoGraph)
		wantError(t, tx.CreateGraph(rdf.Term{}), store.ErrGraphExists)
		wantError(t, tx.CreateGraph(rdf.Integer(1)), store.ErrInvalid)
		if _, err := tx.LoadFile(ctx, "absent.ttl"); err == nil || tx.Update(ctx, "nonsense") == nil {
			t.Error("a missing file or a syntax error passed")
		}
		return tx.Add(newQuad)
	}))
	wantTable(t, db, allObjects, "new")
}

func TestTransactionReadsItsOwnWrites(t *testing.T) {
	db, ctx := numbers(t, 3), t.Context()
	must(t, db.Write(ctx, func(tx *store.Tx) error {
		// The loop sees the state at its start, so it ends.
		for quad, err := range tx.Quads(ctx, rdf.Triple{}) {
			must(t, err)
			must(t, tx.Delete(quad))
			quad.Object = rdf.String("was " + quad.Object.Value())
			must(t, tx.Add(quad))
		}
		wantTable(t, tx, allObjects, "was 0; was 1; was 2")
		wantTable(t, db, allObjects, "0; 1; 2")
		return nil
	}))
	wantTable(t, db, allObjects, "was 0; was 1; was 2")
}

func TestTransactionSeesItsOwnInferences(t *testing.T) {
	db, ctx := open(t, `:Moon <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Body .`), t.Context()
	must(t, db.EnableRegime(ctx, store.RDFS))
	must(t, db.Update(ctx, `INSERT DATA { :io a :Moon } ; INSERT { ?x :seen true } WHERE { ?x a :Body }`,
		exPrefix, store.Entailment(store.RDFS)))
	wantTable(t, db, `SELECT ?x { ?x :seen true }`, "io")
}

func TestUseAfterTheEnd(t *testing.T) {
	db, ctx := numbers(t, 3), t.Context()
	var (
		tx   *store.Tx
		rows *store.Rows
	)
	must(t, db.Write(ctx, func(current *store.Tx) error {
		tx, rows = current, query(t, current, allObjects)
		return nil
	}))
	var snapshot *store.Snapshot
	must(t, db.Read(ctx, func(current *store.Snapshot) error { snapshot = current; return nil }))
	_, rowsErr := rows.Bool()
	_, txErr := tx.Query(ctx, allObjects)
	_, snapshotErr := snapshot.Graphs(ctx)
	for _, err := range []error{rowsErr, txErr, snapshotErr, tx.Add(newQuad), tx.Update(ctx, `CLEAR ALL`), tx.DropGraph(rdf.Term{})} {
		wantError(t, err, store.ErrDone)
	}
	wantTable(t, db, allObjects, "0; 1; 2")
}

// Writers move units between accounts; every snapshot must show the same total,
// whichever way it is read.
func TestSnapshotsDuringWrites(t *testing.T) {
	const accounts, total = 10, "45"
	db, ctx := numbers(t, accounts), t.Context()
	var group sync.WaitGroup
	for w := range 3 {
		group.Go(func() {
			for i := range 40 {
				err := db.Update(ctx, `DELETE { ?from :value ?a . ?to :value ?b } INSERT { ?from :value ?c . ?to :value ?d }
					WHERE { ?from :value ?a . ?to :value ?b BIND(?a - 1 AS ?c) BIND(?b + 1 AS ?d) }`,
					exPrefix, store.Bind("from", ex(fmt.Sprint("n", i%accounts))), store.Bind("to", ex(fmt.Sprint("n", (i+w+1)%accounts))))
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	defer group.Wait()
	for range 60 {
		must(t, db.Read(ctx, func(s *store.Snapshot) error {
			values := table(t, query(t, s, allObjects))
			wantTable(t, s, `SELECT (SUM(?v) AS ?sum) { ?s :value ?v }`, total)
			wantTable(t, s, allObjects, values)
			return nil
		}))
	}
}
