package server

import (
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/iri"
)

// wantNoWrites tries every way to write.
func (s *site) wantNoWrites(status int, part string, headers ...string) {
	s.t.Helper()
	for _, w := range [][4]string{
		{"POST", "/sparql", "CLEAR ALL", sendUpdate},
		{"POST", "/sparql", "update=CLEAR+ALL", "Content-Type: application/x-www-form-urlencoded"},
		{"PUT", "/store?default", "", sendTurtle},
		{"POST", "/store?default", "<urn:a> <urn:p> 2 .", "Content-Type: text/plain"},
		{"DELETE", "/store?default", "", sendTurtle},
	} {
		s.do(w[0], w[1], w[2], append(headers, w[3])...).want(s.t, status, part)
	}
	s.wantAsk(":a :p 1 FILTER NOT EXISTS { :a :p 2 }", true)
}

func TestReadOnlyByDefault(t *testing.T) {
	newSite(t, Options{}, ":a :p 1 .").wantNoWrites(403, "read-only")
}

func TestToken(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true, Token: "sesame"}, ":a :p 1 .")
	for _, header := range []string{"Authorization: ", "Authorization: Bearer sesam", "Authorization: Basic sesame"} {
		s.wantNoWrites(401, "token", header)
		for _, path := range []string{queryPath("ASK {}"), "/sparql", "/store"} {
			if a := s.do("GET", path, "", header).want(t, 401, "token"); a.header.Get("WWW-Authenticate") == "" {
				t.Error("no challenge")
			}
		}
	}
	s.do("GET", "/", "").want(t, 200, "")
	s.do("GET", "/healthz", "").want(t, 200, "")
	s.do("POST", "/sparql", "CLEAR ALL", sendUpdate, "Authorization: bearer sesame", "Host: data.example").want(t, 204, "")
}

func TestOtherOrigins(t *testing.T) {
	const app = "https://app.example"
	s := newSite(t, Options{AllowUpdate: true, AllowOrigins: []string{app}}, ":a :p 1 .")
	ask := queryPath("ASK {}")
	for _, header := range []string{"Origin: https://other.example", "Origin: null", "Origin: http://127.0.0.1", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Site: same-site"} {
		s.wantNoWrites(403, "other origins", header)
		for _, method := range []string{"GET", "OPTIONS"} {
			if a := s.do(method, ask, "", header).want(t, 403, "allowed origins"); a.header.Get("Access-Control-Allow-Origin") != "" {
				t.Errorf("%s may read", header)
			}
		}
	}
	s.wantNoWrites(403, "may not write", "Origin: "+app)
	s.wantNoWrites(403, "other origins", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document")
	for method, status := range map[string]int{"GET": 200, "OPTIONS": 204} {
		if a := s.do(method, ask, "", "Origin: "+app).want(t, status, ""); a.header.Get("Access-Control-Allow-Origin") != app {
			t.Errorf("%s: got %v", method, a.header)
		}
	}
	s.do("GET", ask, "", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document").want(t, 200, "true")
	s.do("POST", "/sparql", "CLEAR ALL", sendUpdate, "Origin: "+s.URL).want(t, 204, "")
}

func TestReboundHostName(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true, AllowHosts: []string{"data.example"}}, ":a :p 1 .")
	s.wantNoWrites(403, "allowed hosts", "Host: rebound.example", "Origin: http://rebound.example", "Sec-Fetch-Site: same-origin")
	for host, status := range map[string]int{
		"rebound.example:7878": 403, "localhost.rebound.example": 403, "127.0.0.1.rebound.example": 403,
		"localhost:7878": 200, "[::1]:7878": 200, "Data.Example.": 200,
	} {
		s.do("GET", queryPath("ASK {}"), "", "Host: "+host).want(t, status, "")
	}
}

// posing is a loopback listener that claims another address.
type posing struct {
	net.Listener
	addr net.Addr
}

func (p posing) Addr() net.Addr { return p.addr }

func TestPublicUpdatesNeedAToken(t *testing.T) {
	public := &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 7878}
	listener, err := Listen("127.0.0.1:0", Options{AllowUpdate: true})
	check(t, err)
	err = Serve(t.Context(), posing{listener, public}, newDB(t, ""), Options{AllowUpdate: true})
	if err == nil || !strings.Contains(err.Error(), "set a token") {
		t.Errorf("got %v", err)
	}
	for _, everywhere := range []net.IP{nil, net.IPv4zero, net.IPv6unspecified} {
		if checkExposure(&net.TCPAddr{IP: everywhere}, Options{AllowUpdate: true}) == nil {
			t.Errorf("%v passed for loopback", everywhere)
		}
	}
	check(t, checkExposure(public, Options{AllowUpdate: true, Token: "t"}))
	check(t, checkExposure(public, Options{}))
}

func TestMalformedOptions(t *testing.T) {
	for _, options := range []Options{
		{Timeout: -1}, {Token: "t\n"}, {AllowOrigins: []string{"https://app.example/"}},
		{AllowHosts: []string{"data.example:80"}}, {AllowRemote: []string{"file:///"}},
	} {
		if _, err := New(nil, options); err == nil {
			t.Errorf("%+v was accepted", options)
		}
	}
}

func TestRemoteAccess(t *testing.T) {
	var closedHits atomic.Int32
	files := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/open/data":
			w.Header().Set("Content-Type", "text/turtle")
			_, _ = w.Write([]byte("<urn:loaded> <urn:p> <#it> ."))
		case "/open/away":
			http.Redirect(w, r, "/closed", http.StatusFound)
		case "/closed":
			closedHits.Add(1)
		default:
			http.NotFound(w, r)
		}
	}))
	defer files.Close()
	local := filepath.Join(t.TempDir(), "local.ttl")
	check(t, os.WriteFile(local, []byte("<urn:local> <urn:p> 1 ."), 0o600))

	newSite(t, Options{AllowUpdate: true}, "").do("POST", "/sparql", "LOAD <"+files.URL+"/closed>", sendUpdate).want(t, 403, "allowed URL prefix")
	s := newSite(t, Options{AllowUpdate: true, AllowRemote: []string{files.URL + "/open/"}}, "")
	for url, status := range map[string]int{files.URL + "/closed": 403, files.URL + "/open/away": 403, iri.FileURL(local): 403, files.URL + "/open/absent": 502} {
		s.do("POST", "/sparql", "LOAD <"+url+">", sendUpdate).want(t, status, "")
		s.do("POST", "/sparql", "ASK { SERVICE <"+url+"> { ?s ?p ?o } }", sendQuery).want(t, status, "")
		s.do("POST", "/sparql", "ASK FROM <"+url+"> { ?s ?p ?o }", sendQuery).want(t, 200, "false")
		if a := s.do("POST", "/store?default", `{"@context": "`+url+`", "@id": "urn:a", "urn:p": 1}`, "Content-Type: application/ld+json"); a.status < 400 || a.status == 500 {
			t.Errorf("context %s: got %d %s", url, a.status, a.body)
		}
	}
	s.wantAsk("?s ?p ?o", false)
	if closedHits.Load() != 0 {
		t.Error("a URL outside the prefix was fetched")
	}
	s.do("POST", "/sparql", "LOAD <"+files.URL+"/open/data>", sendUpdate).want(t, 204, "")
	s.wantAsk(":loaded :p <"+files.URL+"/open/data#it>", true)
}
