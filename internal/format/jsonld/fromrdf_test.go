package jsonld_test

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

func write(quads rdf.Dataset, o rdfio.WriteOptions) (string, error) {
	var out strings.Builder
	w, err := rdfio.NewWriter(&out, rdfio.JSONLD, o)
	if err != nil {
		return "", err
	}
	for _, q := range quads {
		_ = w.Write(q) // Close reports it
	}
	err = w.Close()
	return out.String(), err
}

// inexact lists the tests with no options in which the standard's algorithm drops,
// respells or refuses data. A Writer does that only if it is given FromRDF.
var inexact = []string{"#t0016", "#tjs08", "#tjs09"}

// TestFromRDF runs the W3C's fromRdf suite. Besides, what a Writer makes of each
// input with no options must read back as that input.
func TestFromRDF(t *testing.T) {
	dir := filepath.Join(w3c.SuiteDir(t, "json-ld-api"), "tests")
	skip := func(s suiteTest) string {
		if s.Option.SpecVersion == "json-ld-1.0" {
			return "JSON-LD 1.0 only"
		}
		return ""
	}
	runSuite(t, filepath.Join(dir, "fromRdf-manifest.jsonld"), skip, func(t *testing.T, s suiteTest) {
		quads, err := readFile(t, filepath.Join(dir, s.Input), input.Options{})
		if err != nil {
			t.Fatal(err)
		}
		plain, err := write(quads, rdfio.WriteOptions{})
		if err != nil {
			t.Fatal(err)
		}
		checkReadsBack(t, plain, quads)

		options := rdfio.FromRDFOptions{UseNativeTypes: s.Option.UseNativeTypes, UseRDFType: s.Option.UseRDFType, RDFDirection: s.Option.RDFDirection}
		got, err := write(quads, rdfio.WriteOptions{FromRDF: &options})
		if (err != nil) != (s.Error != "") || err != nil && !strings.Contains(err.Error(), s.Error) {
			t.Fatalf("got error %v, want %q", err, s.Error)
		}
		if options == (rdfio.FromRDFOptions{}) && (got != plain) != slices.Contains(inexact, s.ID) {
			t.Errorf("with FromRDF:\n%s\nwithout:\n%s", got, plain)
		}
		if err != nil {
			return
		}
		var gotJSON, wantJSON any
		if err := json.Unmarshal([]byte(got), &gotJSON); err != nil {
			t.Fatalf("%v in\n%s", err, got)
		}
		readJSON(t, filepath.Join(dir, s.Expect), &wantJSON)
		if got, want := unordered(gotJSON, ""), unordered(wantJSON, ""); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	})
}

// unordered returns a text that two values share if JSON-LD object comparison finds
// them equal: order matters only in a list and in a JSON literal, and case not in a language.
func unordered(v any, key string) string {
	var parts []string
	switch v := v.(type) {
	case map[string]any:
		for key, value := range v {
			if key == "@value" {
				exact, _ := json.Marshal(value)
				value = string(exact)
			}
			parts = append(parts, key+":"+unordered(value, key))
		}
		slices.Sort(parts)
		return "{" + strings.Join(parts, ",") + "}"
	case []any:
		for _, item := range v {
			parts = append(parts, unordered(item, ""))
		}
		if key != "@list" {
			slices.Sort(parts)
		}
		return "[" + strings.Join(parts, ",") + "]"
	}
	text, _ := json.Marshal(v)
	if key == "@language" {
		return strings.ToLower(string(text))
	}
	return string(text)
}

func checkReadsBack(t *testing.T, text string, want rdf.Dataset) {
	t.Helper()
	var got rdf.Dataset
	for q, err := range rdfio.Read(t.Context(), strings.NewReader(text), rdfio.ReadOptions{Format: rdfio.JSONLD}) {
		if err != nil {
			t.Fatalf("%v in\n%.3000s", err, text)
		}
		got = append(got, q)
	}
	if same, err := got.Equivalent(t.Context(), want); err != nil || !same {
		t.Fatalf("%v: of %d quads, %d were read back from\n%.3000s", err, len(want), len(got), text)
	}
}
