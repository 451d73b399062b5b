package server

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

// warningsIn reads the fields as a browser gives them, joined with commas.
func warningsIn(t *testing.T, header http.Header) (codes []string, messages string) {
	t.Helper()
	fields := strings.Join(header.Values(warningField), ", ")
	if len(fields) > 3500 || strings.ContainsFunc(fields, func(r rune) bool { return r > '~' }) {
		t.Errorf("the fields are long or not ASCII: %s", fields)
	}
	var warnings []store.Warning
	check(t, json.Unmarshal([]byte("["+fields+"]"), &warnings))
	for _, w := range warnings {
		codes, messages = append(codes, w.Code), messages+w.Message
	}
	return codes, messages
}

func TestWarningFields(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true, AllowOrigins: []string{"https://app.example"}}, numbers(5000)+`:x :n "Zoë 😀" .`)
	const query = `SELECT ?s ?n ?typo { ?s <urn:n> ?n FILTER(ABS(?n) %s) }`
	both := []string{"unbound-variable", "filter-error"}

	short := s.do("GET", queryPath(fmt.Sprintf(query, "< 1")), "", acceptTSV, "Origin: https://app.example")
	if codes, messages := warningsIn(t, short.header); !slices.Equal(codes, both) || !strings.Contains(messages, `"Zoë 😀"`) ||
		short.body != "?s\t?n\t?typo\n<urn:s0>\t0\t\n" || short.header.Get("Access-Control-Expose-Headers") != warningField+", ETag" {
		t.Errorf("a short result: got %v and %q", short.header, short.body)
	}

	long, err := s.open("GET", queryPath(fmt.Sprintf(query, ">= 0")), nil)
	check(t, err)
	defer func() { _ = long.Body.Close() }()
	body, err := io.ReadAll(long.Body)
	check(t, err)
	before, _ := warningsIn(t, long.Header)
	if after, _ := warningsIn(t, long.Trailer); !slices.Equal(before, both[:1]) || !slices.Equal(after, both[1:]) || !json.Valid(body) {
		t.Errorf("a long result: got %v, then %v", long.Header, long.Trailer)
	}

	for _, c := range []struct {
		answer answer
		status int
		codes  []string
	}{
		{s.do("GET", queryPath(fmt.Sprintf(query, ">= 0"))+"&explain=analyze", ""), 200, both},
		{s.do("POST", "/sparql", `INSERT { <urn:s> <urn:p> ?o } WHERE {}`, sendUpdate), 204, both[:1]},
		{s.do("GET", queryPath(`ASK { SERVICE wikibase:label {} }`), ""), 403, []string{"foreign-extension"}},
		{s.do("GET", queryPath(`ASK { ?s ?p ?o }`), ""), 200, nil},
	} {
		if codes, _ := warningsIn(t, c.answer.want(t, c.status, "").header); !slices.Equal(codes, c.codes) {
			t.Errorf("got %v, want %v", codes, c.codes)
		}
	}

	many := "SELECT"
	for i := range 10 {
		many += fmt.Sprintf(" ?v%d%s", i, strings.Repeat("語", 200))
	}
	many += "{ BIND(1 AS ?" + strings.Repeat("字", 200) + ") }"
	if codes, _ := warningsIn(t, s.do("POST", "/sparql", many, sendQuery).header); slices.Index(codes, "too-many") != len(codes)-1 || len(codes) < 2 {
		t.Errorf("got %v", codes)
	}
}
