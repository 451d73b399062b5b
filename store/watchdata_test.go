package store_test

import (
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

func TestNearMissesOfAStatementThatOftenFindsNothing(t *testing.T) {
	db := openWith(t, library)
	warned := func(pages, runs int) (n int) {
		for range runs {
			n += len(warningsOf(t, db, `SELECT ?s { ?s :pages ?n }`, store.Param("n", pages)))
		}
		return n
	}
	if n := warned(99, 40); n != 0 {
		t.Errorf("got %d warnings of a plain miss", n)
	}
	// The 64th empty result is examined, and so is each one after that.
	if n := warned(12, 60); n != 37 {
		t.Errorf("got %d warnings, want 37", n)
	}
}
