package store_test

import (
	"context"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func wantNoWait(t *testing.T, name string, err error) {
	if err == nil || !strings.Contains(err.Error(), "wait for itself") {
		t.Errorf("%s: %v", name, err)
	}
}

func TestNestedWritesFailAtOnce(t *testing.T) {
	db, fresh := openDir(t, t.TempDir()), context.Background()
	var calls atomic.Int64
	nested := func() {
		calls.Add(1)
		wantNoWait(t, "Write", db.Write(fresh, func(*store.Tx) error { return nil }))
		wantNoWait(t, "Update", db.Update(fresh, "CLEAR ALL"))
		wantNoWait(t, "EnableRegime", db.EnableRegime(fresh, store.RDFS))
		wantNoWait(t, "Compact", db.Compact(fresh))
		_, err := db.Load(fresh, trig(""))
		wantNoWait(t, "Load", err)
	}
	writes := writeHooks(t, db, nested)
	writes["Function"] = func() error {
		return db.Update(fresh, "INSERT { :a :b ?x } WHERE { BIND(:f() AS ?x) }", exPrefix,
			store.Function(exampleNS+"f", func([]rdf.Term) (rdf.Term, error) { nested(); return ex("c"), nil }))
	}
	for name, write := range writes {
		before := calls.Load()
		if err := write(); err != nil || calls.Load() == before {
			t.Errorf("%s: error %v after %d calls", name, err, calls.Load()-before)
		}
	}
}

func TestWhatCanRunInsideWrite(t *testing.T) {
	db, other := openDir(t, t.TempDir()), open(t)
	var queued sync.WaitGroup
	must(t, db.Write(t.Context(), func(tx *store.Tx) error {
		wantNoWait(t, "Close", db.Close())
		queued.Go(func() {
			if err := db.Update(t.Context(), "INSERT DATA { :a :b 2 }", exPrefix); err != nil {
				t.Error(err)
			}
		})
		must(t, other.Write(t.Context(), func(*store.Tx) error {
			wantNoWait(t, "the outer store", db.Update(t.Context(), "CLEAR ALL"))
			return nil
		}))
		must(t, db.Verify(t.Context()))
		must(t, db.Backup(t.Context(), t.TempDir()))
		return tx.Add(exQuad(ex("a"), ex("b"), rdf.Integer(1)))
	}))
	queued.Wait()
	wantTable(t, db, "SELECT ?o { :a :b ?o }", "1; 2")
}
