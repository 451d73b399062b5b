package server

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

func TestConditionalRequests(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true}, ":a :p 0 .")
	const graph, first, second = "/store?graph=urn:g", "<urn:a> <urn:p> 1, [] .", "<urn:a> <urn:p> 2 ."
	tagOf := func(path string, headers ...string) string {
		return s.do("GET", path, "", headers...).want(t, 200, "").header.Get("ETag")
	}
	s.do("PUT", graph, first, sendTurtle, "If-Match: *").want(t, 412, "")
	s.do("PUT", graph, first, sendTurtle, "If-None-Match: *").want(t, 201, "")
	s.do("PUT", graph, second, sendTurtle, "If-None-Match: *").want(t, 412, "")

	tag, other := tagOf(graph), tagOf(graph, "Accept: application/n-triples")
	if head := s.do("HEAD", graph, "", "Accept-Encoding: gzip").header.Get("ETag"); tag == other || head != tag {
		t.Errorf("Turtle has %s, N-Triples %s and HEAD %s", tag, other, head)
	}
	s.do("POST", "/store?default", second, sendTurtle, "If-Match: "+tagOf("/store?default")).want(t, 204, "")
	check(t, s.db.Compact(t.Context()))
	s.do("GET", graph, "", `If-None-Match: "x", W/`+tag).want(t, 304, "")
	s.do("GET", graph, "", "If-None-Match: "+other).want(t, 200, "")
	s.do("GET", graph, "", `If-Match: "x"`).want(t, 412, "")

	s.do("PUT", graph, second, sendTurtle, "If-Match: W/"+tag).want(t, 412, "")
	s.do("PUT", graph, second, sendTurtle, "If-Match: "+other).want(t, 204, "")
	for _, method := range []string{"PUT", "POST", "DELETE"} {
		s.do(method, graph, first, sendTurtle, "If-Match: "+tag).want(t, 412, "")
	}
	s.do("GET", graph, "", "If-None-Match: "+tag).want(t, 200, "2")
	s.do("PUT", graph, first, sendTurtle, "Content-Range: bytes 0-22/100").want(t, 400, "Content-Range")
	s.do("POST", "/store", first, sendTurtle, "If-Match: *").want(t, 400, "one graph")
	s.wantAsk("GRAPH :g { :a :p 1 }", false)
	s.do("DELETE", graph, "", "If-Match: "+tagOf(graph)).want(t, 204, "")
}

func TestOneOfRacingConditionalWritesWins(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true}, ":a :p 0 .")
	tag := s.do("GET", "/store?default", "").header.Get("ETag")
	var won atomic.Int32
	var racers sync.WaitGroup
	for i := range 8 {
		racers.Go(func() {
			if s.do("PUT", "/store?default", fmt.Sprintf("<urn:a> <urn:p> %d .", i+1), sendTurtle, "If-Match: "+tag).status == 204 {
				won.Add(1)
			}
		})
	}
	if racers.Wait(); won.Load() != 1 {
		t.Errorf("%d won", won.Load())
	}
}

func TestDirectNamesIgnoreTheHost(t *testing.T) {
	for _, base := range []string{"", "https://data.example/rdf/"} {
		s := newSite(t, Options{AllowUpdate: true, AllowHosts: []string{"*"}, BaseURL: base}, "")
		root := s.URL + "/"
		if base != "" {
			root = base
		}
		s.do("PUT", "/store/a%20b", "<urn:a> <urn:p> 1 .", sendTurtle, "Host: one.example").want(t, 201, "")
		s.do("POST", "/store/a%20b", "<urn:a> <urn:p> 2 .", sendTurtle, "Host: localhost:1").want(t, 204, "")
		s.wantAsk("GRAPH <"+root+"store/a%20b> { :a :p 1, 2 }", true)

		made := s.do("POST", "/store", "<urn:a> <urn:p> 3 .", sendTurtle, "Host: one.example").want(t, 201, "").header.Get("Location")
		path := made[strings.Index(made, "/store/"):]
		s.do("GET", path, "", "Host: two.example").want(t, 200, "3")
		s.do("GET", "/store?graph="+made, "", "Host: one.example").want(t, 200, "3")
		s.do("PUT", "/store?graph=http://one.example/store/a%2520b", "", sendTurtle, "Host: one.example").want(t, 201, "")
		s.wantAsk("GRAPH <"+root+"store/a%20b> { :a :p 1, 2 }", true)

		// As the first release named it.
		check(t, s.db.Update(t.Context(), "INSERT DATA { GRAPH <http://one.example/store/old> { :a :p 4 } }", store.Prefix("", "urn:")))
		s.do("GET", "/store/old", "", "Host: one.example").want(t, 200, "4")
	}
}
