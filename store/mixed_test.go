package store_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

var errGivenUp = errors.New("given up")

// reclassify gives an item a new class under :Thing, in the place of any it had,
// by a load that is sometimes too large for the log. It may then give up.
func reclassify(ctx context.Context, db *store.DB, item string, step int, r *rand.Rand) error {
	class := fmt.Sprintf(":%s_%d_%d", item, step, r.Int())
	var text strings.Builder
	fmt.Fprintf(&text, ":%s a %s ; :step %d . %[2]s <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Thing .", item, class, step)
	for i := range r.IntN(12) / 11 * 4100 {
		fmt.Fprintf(&text, "%s :filler %d .", class, i)
	}
	return db.Write(ctx, func(tx *store.Tx) error {
		if err := tx.Update(ctx, `DELETE WHERE { ?item a ?class ; :step ?step . ?class ?p ?o }`, exPrefix, store.Bind("item", ex(item))); err != nil {
			return err
		}
		if _, err := tx.Load(ctx, trig(text.String())); err != nil {
			return err
		}
		if err := checkThings(ctx, tx); err != nil || r.IntN(3) > 0 {
			return err
		}
		return errGivenUp
	})
}

// checkThings fails unless the items are just what is inferred to be a :Thing.
func checkThings(ctx context.Context, q querier) error {
	rows, err := q.Query(ctx, `ASK { { ?s :step ?n MINUS { ?s a :Thing } } UNION { ?s a :Thing MINUS { ?s :step ?n } } }`,
		exPrefix, store.Entailment(store.RDFS))
	if err != nil {
		return err
	}
	differ, err := rows.Bool()
	if differ {
		return errors.New("the inferences are not those of the data")
	}
	return err
}

func TestCloseAmidWritesAndMaintenance(t *testing.T) {
	ctx, dir, backups := t.Context(), t.TempDir(), t.TempDir()
	db := openDir(t, dir)
	must(t, db.EnableRegime(ctx, store.RDFS))

	var workers sync.WaitGroup
	var commits atomic.Int64
	enough := make(chan struct{})
	stop := sync.OnceFunc(func() { close(enough) })
	repeat := func(work func(step int) error) {
		workers.Go(func() {
			defer stop()
			for step := 1; ; step++ {
				if err := work(step); errors.Is(err, store.ErrClosed) {
					return
				} else if err != nil && !errors.Is(err, errGivenUp) {
					t.Error(err)
					return
				}
			}
		})
	}
	var committed [3]int
	for i := range committed {
		r := rand.New(rand.NewPCG(uint64(i), 1))
		repeat(func(step int) error {
			err := reclassify(ctx, db, fmt.Sprint("item", i), step, r)
			if err == nil {
				if committed[i] = step; commits.Add(1) == 24 {
					stop()
				}
			}
			return err
		})
	}
	repeat(func(int) error { return db.Compact(ctx) })
	repeat(func(step int) error {
		return db.Read(ctx, func(old *store.Snapshot) error {
			if err := db.Backup(ctx, filepath.Join(backups, fmt.Sprint(step))); err != nil {
				return err
			}
			return errors.Join(db.Verify(ctx), checkThings(ctx, old))
		})
	})
	<-enough
	must(t, db.Close())
	workers.Wait()

	db = openDir(t, dir)
	must(t, checkThings(ctx, db))
	for i, step := range committed {
		wantTable(t, db, `SELECT (SUM(?step) AS ?last) { ?item :step ?step }`, fmt.Sprint(step), store.Bind("item", ex(fmt.Sprint("item", i))))
	}
	copies, err := filepath.Glob(filepath.Join(backups, "*"))
	must(t, err)
	for _, backup := range copies {
		must(t, checkThings(ctx, openDir(t, backup, store.ReadOnly())))
	}
}
