package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

// start opens the service on dir. It returns a function that makes a request, and one that stops it.
func start(t *testing.T, dir string) (do func(request, body string) (int, string), stop func()) {
	db, err := store.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	lib, err := newLibrary(t.Context(), db)
	if err != nil {
		t.Fatal(err)
	}
	handler := routes(lib)
	do = func(request, body string) (int, string) {
		method, path, _ := strings.Cut(request, " ")
		reply := httptest.NewRecorder()
		handler.ServeHTTP(reply, httptest.NewRequest(method, path, strings.NewReader(body)))
		return reply.Code, reply.Body.String()
	}
	return do, func() {
		if err := db.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestLendingAcrossRestarts(t *testing.T) {
	dir := t.TempDir()
	for _, step := range []struct {
		request, body string
		status        int
		want          string
	}{
		{"GET /books?subject=satire&subject=none", "", 200, `[{"iri":"<http://example.org/books/gulliver>","title":"Gulliver's Travels","price":8.99}]`},
		{"GET /books?subject=none", "", 200, `[]`},
		{"GET /books/emma", "", 404, ""},
		{"PUT /books/emma/loan", `{"reader": "card-17"}`, 404, ""},
		{"PUT /books/emma", `{"title": "Emma"}`, 400, ""},
		{"PUT /books/emma", `{"title": "Emma", "price": 7.99, "subjects": ["marriage", "satire"]}`, 200, `{"Added":4,"Deleted":0}`},
		{"PUT /books/emma", `{"title": "Emma", "price": 5, "subjects": ["marriage"]}`, 200, `{"Added":1,"Deleted":2}`},
		{"PUT /books/emma/loan", `{"reader": "card-17"}`, 200, "T00:00:00Z"},
		{"PUT /books/emma/loan", `{"reader": "card-18"}`, 409, ""},
		{"GET /books", "", 200, `"title":"Emma","price":5,"due":"`},
		{"DELETE /books/emma/loan", "", 200, ""},
		{"DELETE /books/emma/loan", "", 404, ""},
		{"GET /books/emma", "", 200, `"price":5,"subjects":["marriage"]}`},
	} {
		do, stop := start(t, dir)
		if status, body := do(step.request, step.body); status != step.status || !strings.Contains(body, step.want) {
			t.Errorf("%s: got %d %s", step.request, status, body)
		}
		stop()
	}
}

func TestOneBookGoesToOneReader(t *testing.T) {
	do, stop := start(t, t.TempDir())
	defer stop()
	var lent atomic.Int32
	var readers sync.WaitGroup
	for range 8 {
		readers.Go(func() {
			if status, _ := do("PUT /books/walden/loan", `{"reader": "card-17"}`); status == http.StatusOK {
				lent.Add(1)
			}
		})
	}
	if readers.Wait(); lent.Load() != 1 {
		t.Errorf("it was lent %d times", lent.Load())
	}
}
