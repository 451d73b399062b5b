package server

import "testing"

func TestChanges(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true}, ":a :p 1 .")
	s.do("GET", "/changes?after=0", "").want(t, 409, "off")
	check(t, s.db.KeepChanges(t.Context(), 1))
	s.do("GET", "/changes", "").want(t, 400, "after")
	s.do("GET", "/changes?after=0", "").want(t, 200, "\n"+`{"commit":3,"op":"commit"}`+"\n")
	if a := s.do("GET", "/changes?after=3&wait=1ms", "").want(t, 200, ""); a.body != "" {
		t.Errorf("with no commit, got %s", a.body)
	}
	waited := make(chan answer)
	go func() { waited <- s.do("GET", "/changes?after=3&wait=60", "") }()
	s.do("POST", "/sparql", "CLEAR DEFAULT", sendUpdate).want(t, 204, "")
	(<-waited).want(t, 200, `{"commit":4,"op":"delete","quad":`)
	s.do("POST", "/sparql", "CREATE GRAPH <urn:g>", sendUpdate).want(t, 204, "")
	s.do("GET", "/changes?after=4", "").want(t, 200, `"op":"create-graph"`)
	s.do("GET", "/changes?after=3", "").want(t, 410, "too old")
}
