package store_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/syscalls"
	"github.com/rdfstore/rdfstore/store"
)

// This covers what the storage layer's own sweep cannot: the input file, and the
// files into which a load spills.
func TestFailedSystemCallsInALoad(t *testing.T) {
	const triples = 8000
	var text strings.Builder
	for i := range triples {
		fmt.Fprintf(&text, "<urn:s%d> <urn:p%d> _:b%d .\n", i*7919%triples, i%7, i)
	}
	syscalls.Run(t, func(in *syscalls.Injector) {
		in.Sweep(t, func(t *testing.T, f syscalls.Fault, start func(string) func()) {
			top := t.TempDir()
			file, dir := filepath.Join(top, "data.nt"), filepath.Join(top, "store")
			must(t, os.WriteFile(file, []byte(text.String()), 0o666))
			db, err := store.Open(dir)
			must(t, err)
			defer db.Close()

			stop := start(top)
			_, err = db.LoadFile(t.Context(), file, store.Memory(1<<20))
			stop()
			want := int64(1 + triples)
			if err != nil {
				if want = 1; !errors.Is(err, f.Errno) {
					t.Fatalf("the error is not the true one: %v", err)
				}
			}
			must(t, db.Update(t.Context(), "INSERT DATA { <urn:a> <urn:b> 1 }"))
			must(t, errors.Join(db.Health(), db.Close()))

			db, err = store.Open(dir, store.ReadOnly())
			must(t, err)
			defer db.Close()
			must(t, db.Verify(t.Context()))
			if stats, err := db.Stats(); err != nil || stats.Quads != want {
				t.Fatalf("%d quads in place of %d: %v", stats.Quads, want, err)
			}
		})
	})
}
