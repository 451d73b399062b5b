package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/query/sparql"
)

func TestShellKnowsEveryKeyword(t *testing.T) {
	for _, word := range sparql.Keywords() {
		if !slices.Contains(keywords, word) {
			t.Errorf("%s is missing", word)
		}
	}
}

func TestOutlineEndsOnlyAtAnOuterSemicolon(t *testing.T) {
	for text, want := range map[string]bool{
		"ASK {};":                               true,
		"ASK { ?a <urn:a#b> ?c } ; # done\n":    true,
		"ASK { FILTER(?a < 1 && ?b > 2) };":     true,
		"ASK { ?s ?p '''}\n;\n''' , ex:a\\( };": true,
		`ASK { ?s ?p "a\"{" };`:                 true,
		"ASK {} # ;":                            false,
		"ASK { ?s ?p ?o ;":                      false,
		"SELECT (GROUP_CONCAT(?a ;":             false,
		"ASK { ?s ?p \"\"\" } ;\n };":           false,
		"CLEAR ALL ; DROP ALL":                  false,
	} {
		var byLine outliner
		for line := range strings.Lines(text) {
			byLine.add(line)
		}
		if whole := outlineOf(text); whole.closing >= 0 != want || byLine.closing != whole.closing {
			t.Errorf("%q: closed at %d, and line by line at %d", text, whole.closing, byLine.closing)
		}
	}
}

func TestShellCompletions(t *testing.T) {
	var s shell
	var err error
	s.data = []string{sample}
	s.target, err = s.open(t.Context())
	check(t, err)
	defer func() { check(t, s.target.close()) }()
	s.stored, err = s.target.prefixes(t.Context())
	check(t, err)
	for before, want := range map[string]string{
		"sel":                    "SELECT",
		".pre":                   ".predicates .prefixes",
		"SELECT ?moon ?m2 { ?m":  "?m2 ?moon",
		"ASK { ?s a ":            ":GiantPlanet :Moon :RockyPlanet",
		"ASK { ?s :r":            ":RockyPlanet :radius",
		"ASK { ?s :name/:or":     ":orbits",
		"ASK { ?s rdf":           "rdf: rdfs:",
		"ASK { ?s <http://www.w": "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://www.w3.org/2000/01/rdf-schema#subClassOf>",
		"PREFIX ow":              "owl: <http://www.w3.org/2002/07/owl#>",
		"PREFIX e: <http://example.org/> ASK { ?s e:n": "e:name",
	} {
		if _, got := s.complete(t.Context(), before, ""); strings.Join(got, " ") != want {
			t.Errorf("%q: got %q, want %q", before, got, want)
		}
	}
}
