package store_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/store"
)

func TestLoadFetchesBeforeTheWritersTurn(t *testing.T) {
	db, ctx := open(t), t.Context()
	var requests atomic.Int32
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		switch r.URL.Path {
		case "/data":
			// This would wait for ever if the LOAD had the turn.
			if err := db.Update(r.Context(), `INSERT DATA { GRAPH :other { :s :p "meanwhile" } }`, exPrefix); err != nil {
				t.Error(err)
			}
			fmt.Fprint(w, `<e:s> <e:p> "a", "b" .`)
		case "/data.jsonld":
			fmt.Fprint(w, `{"@context": "context", "@id": "e:s", "p": "b"}`)
		case "/context":
			fmt.Fprint(w, `{"@context": {"p": "e:p"}}`)
		case "/stalled":
			<-r.Context().Done()
		default:
			http.NotFound(w, r)
		}
	}))
	defer site.Close()
	update := func(request string, timeout time.Duration) error {
		return db.Update(ctx, "BASE <"+site.URL+"> "+request, exPrefix, store.AllowRemote(site.URL), store.Timeout(timeout))
	}
	must(t, update(`INSERT DATA { GRAPH :g { :s :p "old" } } ; CLEAR GRAPH :g ; LOAD SILENT </absent> ;
		LOAD </data> INTO GRAPH :g ; DELETE DATA { GRAPH :g { <e:s> <e:p> "a" } }`, time.Minute))
	wantTable(t, db, objectsByGraph, "g b; other meanwhile")

	requests.Store(0)
	must(t, update(`LOAD </data.jsonld> INTO GRAPH :g`, time.Minute))
	if n := requests.Load(); n != 2 {
		t.Errorf("%d requests were made for a document and its context", n)
	}

	wantError(t, update(`CREATE GRAPH :g ; LOAD </absent>`, time.Minute), store.ErrGraphExists)
	requests.Store(0)
	wantError(t, update(`DROP ALL ; LOAD </absent> ; LOAD </data>`, time.Minute), store.ErrRemoteFailed)
	if n := requests.Load(); n != 1 {
		t.Errorf("%d requests were made, though the first LOAD failed", n)
	}
	wantError(t, update(`DROP ALL ; LOAD SILENT </stalled>`, 50*time.Millisecond), context.DeadlineExceeded)
	wantTable(t, db, objectsByGraph, "g b; other meanwhile")

	must(t, db.Write(ctx, func(tx *store.Tx) error {
		return tx.Update(ctx, "LOAD SILENT <"+site.URL+"/absent> ; DROP GRAPH :g", exPrefix, store.AllowRemote(site.URL))
	}))
	wantTable(t, db, objectsByGraph, "other meanwhile")
}
