package server

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
)

func zipped(t *testing.T, text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := io.WriteString(w, text)
	check(t, err)
	check(t, w.Close())
	return b.String()
}

func TestGzipResponses(t *testing.T) {
	s := newSite(t, Options{}, numbers(1000))
	for _, limit := range []string{"200", "20000"} { // held back, and streamed
		path := queryPath("SELECT ?o { ?s ?p ?o . ?t ?q 0 VALUES ?x { " + strings.Repeat("1 ", 20) + "} } ORDER BY ?o LIMIT " + limit)
		plain := s.do("GET", path, "", "Accept-Encoding: gzip;q=0, br").want(t, 200, "bindings")
		r, err := gzip.NewReader(strings.NewReader(s.do("GET", path, "", "Accept-Encoding: br, GZIP").body))
		check(t, err)
		if text, err := io.ReadAll(r); err != nil || string(text) != plain.body {
			t.Errorf("%d bytes of %d, and %v", len(text), len(plain.body), err)
		}
	}
}

func TestGzipRequests(t *testing.T) {
	const gzipped = "Content-Encoding: gzip"
	s := newSite(t, Options{AllowUpdate: true, MaxBody: 1 << 20}, "")
	s.do("POST", "/sparql", zipped(t, "INSERT DATA { <urn:a> <urn:p> 1 }"+strings.Repeat(" ", 2*smallBody)), sendUpdate, gzipped).want(t, 204, "")
	s.do("POST", "/store?default", zipped(t, "<urn:a> <urn:p> 2 ."), sendTurtle, gzipped).want(t, 204, "")
	s.do("POST", "/store?default", zipped(t, "--b\r\nContent-Type: text/turtle\r\n\r\n<urn:a> <urn:p> 3 .\r\n--b--\r\n"),
		"Content-Type: multipart/form-data; boundary=b", gzipped).want(t, 204, "")
	s.do("POST", "/sparql", zipped(t, "ASK { <urn:a> <urn:p> 1, 2, 3 }"), sendQuery, gzipped).want(t, 200, "true")

	clear := zipped(t, "CLEAR ALL")
	s.do("POST", "/sparql", clear[:len(clear)-4], sendUpdate, gzipped).want(t, 400, "")
	s.do("POST", "/sparql", "CLEAR ALL    ", sendUpdate, gzipped).want(t, 400, "")
	s.do("POST", "/sparql", zipped(t, "CLEAR ALL"+strings.Repeat(" ", 1<<20)), sendUpdate, gzipped).want(t, 413, "after decompression")
	s.do("POST", "/sparql", "ASK {}", sendQuery, "Content-Encoding: br").want(t, 415, "gzip")
	s.wantAsk(":a :p 1", true)
}
