package server

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/store"
)

const (
	bearer = "Authorization: Bearer sesame"
	heavy  = "ASK { ?a ?p ?b . ?c ?q ?d . ?e ?r ?f . ?g ?s ?h FILTER(RAND() < 0) }" // on numbers(1000)
)

func TestPublicReadsAndBasicPasswords(t *testing.T) {
	basic := func(pair string) string {
		return "Authorization: Basic " + base64.StdEncoding.EncodeToString([]byte(pair))
	}
	s := newSite(t, Options{Token: "sesame", PublicRead: true, AllowUpdate: true}, ":a :p 1 .")
	s.do("GET", queryPath("ASK {}"), "").want(t, 200, "true")
	s.do("GET", "/store?default", "").want(t, 200, "1")
	s.do("GET", "/store?default", "", "Host: rebound.example").want(t, 403, "")
	for _, header := range []string{"X: y", basic("sesame:"), basic("me:sesam"), "Authorization: Basic sesame"} {
		a := s.do("POST", "/sparql", "CLEAR ALL", sendUpdate, header).want(t, 401, "")
		if got := fmt.Sprint(a.header.Values("WWW-Authenticate")); got != `[Bearer realm="rdfstore" Basic realm="rdfstore"]` {
			t.Errorf("challenged with %s", got)
		}
		s.do("DELETE", "/store?default", "", header).want(t, 401, "")
		s.do("PUT", "/store?default", "", sendTurtle, header).want(t, 401, "")
		s.do("GET", "/queries", "", header).want(t, 401, "")
	}
	// A browser that remembers the password sends it for any page.
	s.do("POST", "/sparql", "CLEAR ALL", sendUpdate, basic(":sesame"), "Origin: https://other.example").want(t, 403, "")
	s.wantAsk(":a :p 1", true)
	s.do("POST", "/sparql", "CLEAR ALL", sendUpdate, basic("anyone:sesame")).want(t, 204, "")
	s.wantAsk(":a :p 1", false)
	newSite(t, Options{}, "").do("GET", "/queries", "").want(t, 403, "")
}

func TestRunningQueriesCanBeCancelled(t *testing.T) {
	s := newSite(t, Options{Token: "sesame"}, numbers(1000))
	result := make(chan answer)
	go func() { result <- s.do("GET", queryPath(heavy), "", bearer) }()
	var running []Query
	for len(running) == 0 {
		check(t, json.Unmarshal([]byte(s.do("GET", "/queries", "", bearer).body), &running))
	}
	if running[0].Text != heavy || running[0].Operation != "query" {
		t.Errorf("listed %+v", running)
	}
	path := fmt.Sprint("/queries/", running[0].ID)
	s.do("DELETE", path, "").want(t, 401, "")
	s.do("DELETE", path, "", bearer).want(t, 204, "")
	(<-result).want(t, 503, "cancelled")
	s.do("DELETE", "/queries/99", "", bearer).want(t, 404, "")
}

func TestMetricsAndLog(t *testing.T) {
	var log bytes.Buffer
	var monitor Monitor
	h := newHandler(t, newDB(t, numbers(10)), Options{
		AllowUpdate: true, Monitor: &monitor, LogRequests: true, SlowQuery: time.Nanosecond, Logger: slog.New(slog.NewJSONHandler(&log, nil)),
	})
	get := func(path string) string { // which, unlike a client, returns only when the request is counted
		w := httptest.NewRecorder()
		h.ServeHTTP(w, httptest.NewRequest("GET", path, nil))
		return w.Body.String()
	}
	size := len(get(queryPath("ASK { ?s ?p 1 }"))) + len(get(queryPath("ASK {}")+"&key=secret"))
	get(queryPath("ASK {"))
	page := get("/metrics")
	for _, line := range []string{
		`rdfstore_requests_total{operation="query",status="200"} 2`,
		`rdfstore_requests_total{operation="query",status="400"} 1`,
		fmt.Sprintf(`rdfstore_response_bytes_total{operation="query",status="200"} %d`, size),
		`rdfstore_request_duration_seconds_bucket{operation="query",status="200",le="+Inf"} 2`,
		"# TYPE rdfstore_commits_total counter", "rdfstore_commits_total 2", "rdfstore_quads 10", "rdfstore_running_queries 0",
	} {
		if !strings.Contains(page, line+"\n") {
			t.Errorf("no line %s in:\n%s", line, page)
		}
	}
	if counts := monitor.Requests(); len(counts) != 3 || counts[1].Operation != "query" || counts[1].Requests != 2 {
		t.Errorf("counted %+v", counts)
	}
	text := log.String()
	if strings.Count(text, `"msg":"request"`) != 4 || strings.Count(text, `"msg":"slow query"`) != 3 ||
		!strings.Contains(text, `"text":"ASK { ?s ?p 1 }"`) || !strings.Contains(text, `"status":400`) || strings.Contains(text, "secret") {
		t.Errorf("logged:\n%s", text)
	}
}

func TestQuickQueriesPassSlowReaders(t *testing.T) {
	s := newSite(t, Options{MaxConcurrent: 1}, numbers(1000))
	stalled, err := s.open("GET", queryPath(endless), nil)
	check(t, err)
	s.do("GET", queryPath("ASK { ?s ?p 7 }"), "").want(t, 200, "true")
	chunked := io.MultiReader(strings.NewReader("ASK { ?s ?p 7 }")) // of no known length
	read(s.open("POST", "/sparql", chunked, sendQuery)).want(t, 200, "true")

	// One that is too large for the express lane waits, and then gets its answer once.
	large := make(chan answer)
	go func() { large <- s.do("GET", queryPath(endless+" LIMIT 5000"), "", acceptTSV) }()
	for strings.Contains(s.do("GET", "/metrics", "").body, "running_queries 1\n") && len(large) == 0 {
		runtime.Gosched()
	}
	check(t, stalled.Body.Close())
	if a := (<-large).want(t, 200, ""); strings.Count(a.body, "\n") != 5001 {
		t.Errorf("got %d lines", strings.Count(a.body, "\n"))
	}
}

func TestTotalMemoryAnswers503(t *testing.T) {
	const concat = `SELECT (STRLEN(GROUP_CONCAT(?text)) AS ?n) { ?a ?p ?b VALUES ?text { %q } }`
	text := strings.Repeat("x", 3000)
	db, err := store.OpenMemory(store.TotalMemory(8 << 20))
	check(t, err)
	defer func() { check(t, db.Close()) }()
	_, err = db.Load(t.Context(), strings.NewReader("@prefix : <urn:> .\n"+numbers(1000)))
	check(t, err)
	s := serve(t, db, newHandler(t, db, Options{}))
	query := fmt.Sprintf(concat, text)
	s.do("POST", "/sparql", query, sendQuery).want(t, 200, "3000999")

	var holders []*store.Rows // each keeps its memory until it is closed
	for used := int64(0); used < 5<<20; {
		rows, err := db.Query(t.Context(), query)
		check(t, err)
		if holders = append(holders, rows); !rows.Next() || len(holders) > 3 {
			t.Fatalf("%d queries hold %d bytes: %v", len(holders), used, rows.Err())
		}
		m, err := db.Metrics()
		check(t, err)
		used = m.MemoryBytes
	}
	s.do("GET", queryPath("ASK { ?s ?p 7 }"), "").want(t, 200, "true")
	if a := s.do("POST", "/sparql", query, sendQuery).want(t, 503, "total memory"); a.header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}
	for _, rows := range holders {
		check(t, rows.Close())
	}
	s.do("GET", "/metrics", "").want(t, 200, "\nrdfstore_memory_used_bytes 0\n")
	s.do("POST", "/sparql", query, sendQuery).want(t, 200, "3000999")
}
