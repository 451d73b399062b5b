package compat

import (
	"errors"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/syscalls"
	"github.com/rdfstore/rdfstore/store"
)

// Among the faults are those that stop all work from some call on, as a kill would.
func TestMigrationSurvivesAnyFailedCall(t *testing.T) {
	syscalls.Run(t, func(in *syscalls.Injector) {
		for name, fixture := range format1Fixtures {
			t.Run(name, func(t *testing.T) {
				in.Sweep(t, func(t *testing.T, f syscalls.Fault, start func(string) func()) {
					dir := copyOf(t, fixture)
					stop := start(dir)
					db, err := store.Open(dir)
					if err == nil {
						extra := quad(ex("extra"), ex("value"), ex("extra"), defaultGraph)
						err = db.Write(t.Context(), func(tx *store.Tx) error { return tx.Add(extra) })
						err = errors.Join(err, db.Close())
					}
					if stop(); err != nil && !errors.Is(err, f.Errno) {
						t.Fatalf("the error is not the true one: %v", err)
					}
					db, err = store.Open(dir, store.MustExist())
					must(t, err)
					defer db.Close()
					must(t, db.Update(t.Context(), `DELETE WHERE { :extra ?p ?o }`, store.Prefix("", namespace)))
					checkFormat1(t, db)
				})
			})
		}
	})
}
