package server

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/rdfstore/rdfstore/store"
)

func TestHealthFollowsTheDisk(t *testing.T) {
	dir := t.TempDir()
	db, err := store.Open(dir)
	if err == nil && db.Close() == nil { // a new store has a log open, and could commit
		db, err = store.Open(dir)
	}
	check(t, err)
	defer db.Close()
	handler := newHandler(t, db, Options{AllowUpdate: true})
	expect := func(method, path, body string, status int, text string) {
		t.Helper()
		request, reply := httptest.NewRequest(method, "http://localhost"+path, strings.NewReader(body)), httptest.NewRecorder()
		request.Header.Set("Content-Type", "application/sparql-update")
		if handler.ServeHTTP(reply, request); reply.Code != status || !strings.Contains(reply.Body.String(), text) {
			t.Errorf("%s: %d %s", path, reply.Code, reply.Body)
		}
	}
	const update = "INSERT DATA { <urn:a> <urn:b> 1 }"

	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) != nil || unix.Setrlimit(unix.RLIMIT_NOFILE, &unix.Rlimit{Max: limit.Max}) != nil {
		t.Skip("the limit on descriptors cannot be lowered")
	}
	expect("POST", "/sparql", update, http.StatusInternalServerError, "too many open files")
	expect("GET", "/healthz", "", http.StatusServiceUnavailable, "cannot write: too many open files")
	expect("GET", "/sparql?query=ASK%7B%7D", "", http.StatusOK, "true")
	check(t, unix.Setrlimit(unix.RLIMIT_NOFILE, &limit))
	expect("GET", "/healthz", "", http.StatusOK, "ok")
	expect("POST", "/sparql", update, http.StatusNoContent, "")
}
