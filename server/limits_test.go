package server

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/rdf"
)

// silent runs for ever on numbers(1000) and has nothing to send meanwhile.
const silent = "ASK { ?a ?p ?b . ?c ?q ?d . ?e ?r ?f . ?g ?s ?h FILTER(?b + ?d + ?f + ?h < 0) }"

func TestBodyLimits(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true, MaxBody: 10, MaxUpload: 30}, "")
	s.do("POST", "/sparql", "ASK {    }", sendQuery).want(t, 200, "true")
	s.do("POST", "/sparql", "ASK {     }", sendQuery).want(t, 413, "request size limit of 10 bytes")
	unsized := func(text string) io.Reader { return io.MultiReader(strings.NewReader(text)) }
	read(s.open("POST", "/sparql", unsized("ASK {    }"), sendQuery)).want(t, 200, "true")
	read(s.open("POST", "/sparql", unsized("ASK {     }"), sendQuery)).want(t, 413, "request size")
	read(s.open("PUT", "/store?default", unsized(strings.Repeat("<urn:a> <urn:p> 1 .\n", 2)), sendTurtle)).want(t, 413, "upload size")
	s.wantAsk("?s ?p ?o", false)
}

func TestTimeLimit(t *testing.T) {
	newSite(t, Options{}, numbers(1000)).do("GET", queryPath(silent)+"&timeout=0.02", "").want(t, 504, "time limit of 20ms")
	newSite(t, Options{Timeout: 20 * time.Millisecond}, numbers(1000)).do("GET", queryPath(silent)+"&timeout=1h", "").want(t, 504, "time limit of 20ms")
}

func TestMemoryLimit(t *testing.T) {
	s := newSite(t, Options{Memory: 1 << 20}, numbers(1000))
	const query = "SELECT (STRLEN(GROUP_CONCAT(?a)) AS ?n) { ?a ?p ?b . ?c ?q ?d }"
	s.do("GET", queryPath(query), "").want(t, 422, "memory")
}

func TestConcurrencyLimit(t *testing.T) {
	l, functions := newLatch()
	db := newDB(t, "")
	patient := newHandler(t, db, Options{MaxConcurrent: 1, Functions: functions}).(*handler)
	hasty := newHandler(t, db, Options{MaxConcurrent: 1, Timeout: time.Second}).(*handler)
	hasty.reads = patient.reads // it shares the places, but will not wait long for one
	first := make(chan answer)
	go func() { first <- serve(t, db, patient).do("GET", queryPath(waiting), "") }()
	<-l.entered
	s := serve(t, db, hasty)
	s.do("GET", queryPath("ASK {}"), "").want(t, 200, "true") // in the express lane
	if a := s.do("GET", "/store?default", "").want(t, 503, "concurrency limit of 1"); a.header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}
	s.do("GET", "/healthz", "").want(t, 200, "ok")
	close(l.release)
	(<-first).want(t, 200, "released")
}

// watched returns a site and a channel that tells when a request starts or ends.
func watched(t *testing.T, options Options) (*site, chan struct{}) {
	db, events := newDB(t, numbers(1000)), make(chan struct{}, 8)
	h := newHandler(t, db, options)
	return serve(t, db, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		events <- struct{}{}
		defer func() { events <- struct{}{} }()
		h.ServeHTTP(w, r)
	})), events
}

func (s *site) dial(request string) net.Conn {
	conn, err := net.Dial("tcp", s.Listener.Addr().String())
	check(s.t, err)
	s.t.Cleanup(func() { _ = conn.Close() })
	_, err = io.WriteString(conn, request)
	check(s.t, err)
	return conn
}

func rawPost(query string, length int) string {
	return fmt.Sprintf("POST /sparql HTTP/1.1\r\nHost: localhost\r\n%s\r\nContent-Length: %d\r\n\r\n%s", sendQuery, length, query)
}

func TestLeavingCancelsTheQuery(t *testing.T) {
	s, events := watched(t, Options{Timeout: 24 * time.Hour})
	conn := s.dial(rawPost(silent, len(silent)))
	<-events
	check(t, conn.Close())
	<-events
}

func TestSlowReaderIsDropped(t *testing.T) {
	s, events := watched(t, Options{Timeout: 500 * time.Millisecond})
	conn := s.dial(rawPost(endless, len(endless)))
	<-events
	<-events
	if a := read(http.ReadResponse(bufio.NewReader(conn), nil)); a.err == nil && a.status == http.StatusOK {
		t.Error("the result looks complete")
	}
}

func TestSlowSenderIsDropped(t *testing.T) {
	s := newSite(t, Options{Timeout: 50 * time.Millisecond}, "")
	read(http.ReadResponse(bufio.NewReader(s.dial(rawPost("ASK", 100))), nil)).want(t, 408, "in time")
}

func TestSlowUploadDoesNotHoldTheWriter(t *testing.T) {
	s, events := watched(t, Options{AllowUpdate: true})
	s.dial("PUT /store?default HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000000\r\n\r\n<urn:a>")
	<-events
	s.do("POST", "/sparql", "CLEAR ALL", sendUpdate).want(t, 204, "")
}

// plainWriter hides the deadlines of a ResponseWriter, as some middleware does.
type plainWriter struct{ http.ResponseWriter }

func TestErrorInMidStream(t *testing.T) {
	var streaming atomic.Bool
	db := newDB(t, numbers(1000))
	h := newHandler(t, db, Options{Functions: functions{"urn:f": func([]rdf.Term) (rdf.Term, error) {
		if streaming.Load() {
			panic("enough")
		}
		return rdf.String(strings.Repeat("x", 100)), nil
	}}})
	http2 := &site{httptest.NewUnstartedServer(h), t, db}
	http2.EnableHTTP2 = true
	http2.StartTLS()
	defer http2.Close()
	wrapped := serve(t, db, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { h.ServeHTTP(plainWriter{w}, r) }))
	for _, s := range []*site{serve(t, db, h), http2, wrapped} {
		for _, accept := range []string{acceptTSV, "Accept: text/csv", "Accept: application/json"} {
			streaming.Store(false)
			response, err := s.open("GET", queryPath("SELECT ?a ?c (<urn:f>(?b, ?d, ?f) AS ?x) { ?a ?p ?b . ?c ?q ?d . ?e ?r ?f }"), nil, accept)
			streaming.Store(true)
			if a := read(response, err); a.status != http.StatusOK || a.err == nil {
				t.Errorf("%s: got %d and %d bytes with %v", accept, a.status, len(a.body), a.err)
			}
		}
	}
}

func TestLargeResultIsStreamedWhole(t *testing.T) {
	a := newSite(t, Options{}, numbers(1000)).do("GET", queryPath(endless+" LIMIT 20000"), "", acceptTSV).want(t, 200, "")
	if lines := strings.Count(a.body, "\n"); lines != 20_001 || a.header.Get("Content-Length") != "" {
		t.Errorf("got %d lines, %v", lines, a.header)
	}
}

// closing tells when a listener is closed.
type closing struct {
	net.Listener
	closed chan struct{}
}

func (c closing) Close() error {
	defer close(c.closed)
	return c.Listener.Close()
}

func TestShutdownLetsRequestsFinish(t *testing.T) {
	l, functions := newLatch()
	listener, err := Listen("127.0.0.1:0", Options{})
	check(t, err)
	ctx, stop := context.WithCancel(t.Context())
	db, closed, served, answered := newDB(t, ""), make(chan struct{}), make(chan error), make(chan answer)
	go func() { served <- Serve(ctx, closing{listener, closed}, db, Options{Functions: functions}) }()
	go func() { answered <- read(http.Get("http://" + listener.Addr().String() + queryPath(waiting))) }()
	<-l.entered
	stop()
	<-closed
	close(l.release)
	(<-answered).want(t, 200, "released")
	check(t, <-served)
	if _, err := listener.Accept(); !errors.Is(err, net.ErrClosed) {
		t.Errorf("got %v", err)
	}
}

func TestMemoryLimitOfAnUploadWithNoType(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true, Memory: 1 << 20}, "")
	document := "<urn:a> <urn:p> []" + strings.Repeat(", []", 20_000) + " ."
	s.do("PUT", "/store?default", document).want(t, 422, "memory")
	s.do("PUT", "/store?default", document, sendTurtle).want(t, 204, "")
}
