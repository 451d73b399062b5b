package store_test

import (
	"errors"
	"runtime"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

func TestGroupConcatStopsAtTheMemoryLimit(t *testing.T) {
	db := numbers(t, 2000)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := query(t, db, `SELECT (GROUP_CONCAT(?s) AS ?all) { ?s :value ?a . [] :value ?b } GROUP BY ?a`, store.Memory(1<<20)).Bool()
	runtime.ReadMemStats(&after)
	if _, limited := errors.AsType[*store.LimitError](err); !limited || after.TotalAlloc-before.TotalAlloc > 16<<20 {
		t.Fatalf("allocated %d bytes, with the error %v", after.TotalAlloc-before.TotalAlloc, err)
	}
}

func TestComputedBlankNodesCountAsMemory(t *testing.T) {
	db := numbers(t, 200)
	err := db.Update(t.Context(), `INSERT { ?node :p 1 } WHERE { [] :value ?a . [] :value ?b BIND(BNODE() AS ?node) }`, exPrefix, store.Memory(1<<20))
	if _, ok := errors.AsType[*store.LimitError](err); !ok {
		t.Fatalf("got %v", err)
	}
	must(t, db.Update(t.Context(), `INSERT { [] :p 1 } WHERE { [] :value ?a . [] :value ?b }`, exPrefix, store.Memory(1<<20)))
}
