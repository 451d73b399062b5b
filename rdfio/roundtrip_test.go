package rdfio_test

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// Any dataset, written, loaded, dumped and read again, is what it was.
func TestRoundTripThroughAStore(t *testing.T) {
	for _, format := range writableFormats {
		t.Run(string(format), func(outer *testing.T) {
			rapid.Check(outer, func(t *rapid.T) {
				want := datasetFor(t, format)
				dump := writeDocument(t, format, loadAndList(t, format, writeDocument(t, format, want)))
				got, err := readDocument(outer, format, dump)
				if same, _ := got.Equivalent(t.Context(), want); err != nil || !same {
					t.Fatalf("%v: the dump is\n%s", err, dump)
				}
			})
		})
	}
}

func loadAndList(t *rapid.T, format rdfio.Format, text string) (quads rdf.Dataset) {
	db, err := store.OpenMemory()
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if _, err := db.Load(t.Context(), strings.NewReader(text), store.Input(rdfio.ReadOptions{Format: format})); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	for q, err := range db.Quads(t.Context(), rdf.Triple{}) {
		if err != nil {
			t.Fatal(err)
		}
		quads = append(quads, q)
	}
	return quads
}
