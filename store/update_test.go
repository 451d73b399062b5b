package store_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// objectsByGraph shows the default graph as "-", and an empty graph with "-" for its object.
const objectsByGraph = `SELECT ?g ?o { { ?s ?p ?o } UNION { GRAPH ?g { OPTIONAL { ?s ?p ?o } } } }`

func TestUpdateOperations(t *testing.T) {
	const unchanged = "- 0; g 1; h 2"
	for _, c := range []struct {
		request, want string
		err           error
	}{
		{`CREATE GRAPH :new`, unchanged + "; new -", nil},
		{`CLEAR ALL ; CREATE GRAPH :g`, unchanged, store.ErrGraphExists},
		{`CREATE SILENT GRAPH :g ; DROP SILENT GRAPH :x ; CLEAR SILENT GRAPH :x ; COPY SILENT :x TO :g`, unchanged, nil},
		{`CLEAR GRAPH :x`, unchanged, store.ErrNoGraph},
		{`MOVE :x TO :g`, unchanged, store.ErrNoGraph},
		{`CLEAR GRAPH :g`, "- 0; g -; h 2", nil},
		{`CLEAR GRAPH :g ; DROP GRAPH :g`, "- 0; h 2", nil},
		{`CLEAR NAMED`, "- 0; g -; h -", nil},
		{`CLEAR ALL`, "g -; h -", nil},
		{`CREATE GRAPH :new ; DROP NAMED`, "- 0", nil},
		{`DROP DEFAULT ; DROP NAMED`, "", nil},
		{`ADD :g TO :h`, "- 0; g 1; h 1; h 2", nil},
		{`COPY :g TO DEFAULT`, "- 1; g 1; h 2", nil},
		{`MOVE DEFAULT TO :g`, "g 0; h 2", nil},
		{`MOVE :g TO :g`, unchanged, nil},
		{`CLEAR GRAPH :g ; MOVE :g TO :new`, "- 0; h 2; new -", nil},
		{`DELETE { :s :p ?o, 1 } INSERT { :s :p ?o } WHERE { VALUES ?o { 1 0 } }`, "- 0; - 1; g 1; h 2", nil},
		{`INSERT { ?o :p 7 . :s ?o 7 . :s :p ?unbound . GRAPH ?o { :s :p 7 } GRAPH ?unbound { :s :p 7 } } WHERE { :s :p ?o }`, unchanged, nil},
		{`DELETE { GRAPH ?g { :s :p 0 } } WHERE { VALUES ?g { :absent UNDEF } }`, unchanged, nil},
		{`INSERT DATA { :s :p 3 } ; DELETE WHERE { :s :p ?o }`, "g 1; h 2", nil},
	} {
		db := open(t, `:s :p 0 . :g { :s :p 1 } :h { :s :p 2 }`)
		err := db.Update(t.Context(), c.request, exPrefix)
		if got := table(t, query(t, db, objectsByGraph)); got != c.want || !errors.Is(err, c.err) {
			t.Errorf("%s\n got: %s, %v\nwant: %s, %v", c.request, got, err, c.want, c.err)
		}
	}
}

func TestUpdateBlankNodes(t *testing.T) {
	db := open(t, `_:a :p 1, 2 .`)
	must(t, db.Update(t.Context(), `INSERT { ?s :stored ?o . _:t :fresh ?o ; :also ?o . ?made :made ?o }
		WHERE { { SELECT (BNODE() AS ?made) {} } ?s :p ?o }`, exPrefix))
	want := open(t, `_:a :p 1, 2 ; :stored 1, 2 . [] :fresh 1 ; :also 1 . [] :fresh 2 ; :also 2 . [] :made 1, 2 .`)
	got := listQuads(t, db, rdf.Triple{})
	if same, err := got.Equivalent(t.Context(), listQuads(t, want, rdf.Triple{})); !same {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestUpdateDataset(t *testing.T) {
	db, using := open(t, `:g { :s :p 1 } :h { :s :p 2 }`), store.Dataset([]rdf.Term{ex("h")}, nil)
	must(t, db.Update(t.Context(), `INSERT { ?s ?p ?o } WHERE { ?s ?p ?o }`, using))
	wantTable(t, db, allObjects, "2")
	wantError(t, db.Update(t.Context(), `WITH :g DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }`, exPrefix, using), store.ErrInvalid)
}

func TestLargeUpdate(t *testing.T) {
	db, ctx := numbers(t, 200), t.Context()
	const summary = `SELECT (COUNT(*) AS ?n) (SUM(?o) AS ?sum) { ?s :pair ?o }`
	must(t, db.Update(ctx, `INSERT { ?s :pair ?o } WHERE { ?s :value [] . [] :value ?o }`, exPrefix))
	must(t, db.Update(ctx, `DELETE { ?s :pair ?o } INSERT { ?s :pair ?next } WHERE { ?s :pair ?o BIND(?o + 1 AS ?next) }`, exPrefix))
	wantTable(t, db, summary, "40000 4020000")

	err := db.Update(ctx, `DELETE WHERE { ?s :pair ?o } ; INSERT { :s :p ?sum } WHERE { `+endless+` }`, exPrefix, store.Timeout(300*time.Millisecond))
	wantError(t, err, context.DeadlineExceeded)
	wantTable(t, db, summary, "40000 4020000")
}

func TestRemoteLoad(t *testing.T) {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/open/data":
			w.Header().Set("Content-Type", "text/turtle; charset=iso-8859-1")
			fmt.Fprint(w, "<s> <p> 'caf\xe9' .")
		case "/open/broken.ttl":
			fmt.Fprint(w, "<s> <p> 'part' . <s>")
		case "/open/away":
			http.Redirect(w, r, "/closed/data", http.StatusFound)
		default:
			http.NotFound(w, r)
		}
	}))
	defer site.Close()
	local := filepath.Join(t.TempDir(), "local.nt")
	must(t, os.WriteFile(local, []byte(`<urn:s> <urn:p> "local" .`), 0o666))

	db, ctx, allow := open(t), t.Context(), store.AllowRemote(site.URL+"/open/")
	wantError(t, db.Update(ctx, `LOAD <`+site.URL+`/open/data>`), store.ErrRemoteDenied)
	for url, want := range map[string]error{
		site.URL + "/closed/data":     store.ErrRemoteDenied,
		site.URL + "/open/away":       store.ErrRemoteDenied,
		rdfio.FileURL(local):          store.ErrRemoteDenied,
		site.URL + "/open/absent":     store.ErrRemoteFailed,
		site.URL + "/open/broken.ttl": store.ErrRemoteFailed,
	} {
		wantError(t, db.Update(ctx, `LOAD <`+url+`>`, allow), want)
		must(t, db.Update(ctx, `LOAD SILENT <`+url+`> INTO GRAPH :silent`, allow, exPrefix))
	}
	must(t, db.Update(ctx, `LOAD <`+site.URL+`/open/data> INTO GRAPH :g`, allow, exPrefix))
	wantTable(t, db, objectsByGraph, "g café")
	wantTable(t, db, `SELECT ?s { GRAPH :g { ?s ?p ?o } }`, site.URL+"/open/s")
}
