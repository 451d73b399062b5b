package server

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

const (
	acceptTSV  = "Accept: text/tab-separated-values"
	sendQuery  = "Content-Type: application/sparql-query"
	sendUpdate = "Content-Type: application/sparql-update"
	sendTurtle = "Content-Type: text/turtle"
)

// site is a server on loopback, with a store of its own.
type site struct {
	*httptest.Server
	t  testing.TB
	db *store.DB
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newDB(t testing.TB, turtle string) *store.DB {
	t.Helper()
	db, err := store.OpenMemory()
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	_, err = db.Load(t.Context(), strings.NewReader("@prefix : <urn:> .\n"+turtle))
	check(t, err)
	return db
}

func newHandler(t testing.TB, db *store.DB, options Options) http.Handler {
	t.Helper()
	h, err := New(db, options)
	check(t, err)
	return h
}

func serve(t testing.TB, db *store.DB, h http.Handler) *site {
	s := &site{httptest.NewServer(h), t, db}
	t.Cleanup(s.Close)
	return s
}

func newSite(t testing.TB, options Options, turtle string) *site {
	t.Helper()
	db := newDB(t, turtle)
	return serve(t, db, newHandler(t, db, options))
}

// numbers returns Turtle that gives n subjects a number each.
func numbers(n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, ":s%d :n %d .\n", i, i)
	}
	return b.String()
}

// endless has 10^12 rows on numbers(1000).
const endless = "SELECT * { ?a ?p ?b . ?c ?q ?d . ?e ?r ?f . ?g ?s ?h }"

func queryPath(query string) string { return "/sparql?query=" + url.QueryEscape(query) }

type answer struct {
	status int
	header http.Header
	body   string
	err    error
}

// open sends a request, with headers written "Name: value".
func (s *site) open(method, path string, body io.Reader, headers ...string) (*http.Response, error) {
	request, err := http.NewRequestWithContext(s.t.Context(), method, s.URL+path, body)
	if err != nil {
		return nil, err
	}
	for _, header := range headers {
		if name, value, _ := strings.Cut(header, ": "); name == "Host" {
			request.Host = value
		} else {
			request.Header.Add(name, value)
		}
	}
	return s.Client().Do(request)
}

func (s *site) do(method, path, body string, headers ...string) answer {
	return read(s.open(method, path, strings.NewReader(body), headers...))
}

func read(response *http.Response, err error) answer {
	if err != nil {
		return answer{err: err}
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	return answer{response.StatusCode, response.Header, string(body), err}
}

func (a answer) want(t testing.TB, status int, part string) answer {
	t.Helper()
	if a.err != nil || a.status != status || !strings.Contains(a.body, part) {
		t.Errorf("got %d %.300q, %v; want %d with %q", a.status, a.body, a.err, status, part)
	}
	return a
}

func (s *site) wantAsk(pattern string, want bool) {
	s.t.Helper()
	rows, err := s.db.Query(s.t.Context(), "ASK {"+pattern+"}", store.Prefix("", "urn:"))
	check(s.t, err)
	if got, err := rows.Bool(); err != nil || got != want {
		s.t.Errorf("%s: got %v, %v", pattern, got, err)
	}
}

type functions = map[string]func([]rdf.Term) (rdf.Term, error)

// latch offers the function <urn:wait>, which returns once release is closed.
type latch struct{ entered, release chan struct{} }

func newLatch() (latch, functions) {
	l := latch{make(chan struct{}, 1), make(chan struct{})}
	return l, functions{"urn:wait": func([]rdf.Term) (rdf.Term, error) {
		l.entered <- struct{}{}
		<-l.release
		return rdf.String("released"), nil
	}}
}

const waiting = "SELECT (<urn:wait>() AS ?x) {}"
