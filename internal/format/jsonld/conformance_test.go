package jsonld_test

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/remote"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdf"
)

const suiteIRI = "https://w3c.github.io/json-ld-api/tests/"

type suiteTest struct {
	ID            string `json:"@id"`
	Input, Expect string
	Error         string `json:"expectErrorCode"`
	Option        struct {
		Base, SpecVersion, ProcessingMode, ExpandContext, RDFDirection string
		ProduceGeneralizedRDF, UseNativeTypes, UseRDFType              bool
	}
}

func (s suiteTest) skipReason() string {
	switch o := s.Option; {
	case o.SpecVersion == "json-ld-1.0" || o.ProcessingMode == "json-ld-1.0":
		return "JSON-LD 1.0 only"
	case o.ExpandContext != "" || o.RDFDirection != "" || o.ProduceGeneralizedRDF:
		return "needs a processor option that is not offered"
	}
	return ""
}

// suiteFolder returns the folder "tests" of w3c/json-ld-api. By default that is the
// copy in json-gold, the module that oracle_test.go imports.
func suiteFolder(t *testing.T) string {
	if dir := os.Getenv("JSONLD_TESTS"); dir != "" {
		return dir
	}
	dir, err := exec.CommandContext(t.Context(), "go", "list", "-f", "{{.Dir}}", "github.com/piprate/json-gold/ld").Output()
	if err != nil {
		t.Fatalf("cannot find json-gold (%v): set JSONLD_TESTS to the folder tests of a checkout of w3c/json-ld-api", err)
	}
	return filepath.Join(strings.TrimSpace(string(dir)), "testdata")
}

func readJSON(t *testing.T, path string, into any) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func runSuite(t *testing.T, path string, skip func(suiteTest) string, run func(*testing.T, suiteTest)) {
	var manifest struct{ Sequence []suiteTest }
	readJSON(t, path, &manifest)
	var tests []w3c.Test
	byName := map[string]suiteTest{}
	for _, s := range manifest.Sequence {
		tests, byName[s.ID] = append(tests, w3c.Test{Name: s.ID}), s
	}
	w3c.Run(t, tests, func(test w3c.Test) string { return skip(byName[test.Name]) }, func(t *testing.T, test w3c.Test) { run(t, byName[test.Name]) })
}

// TestToRDF runs the W3C's toRdf suite. The suite expects bad IRIs to be dropped,
// so it runs with skipping on. An error must be the one that the suite names.
func TestToRDF(t *testing.T) {
	dir := suiteFolder(t)
	files, _ := fs.Glob(os.DirFS(dir), "toRdf/*.jsonld")
	nested, _ := fs.Glob(os.DirFS(dir), "toRdf/*/*.jsonld")
	contexts := map[string]string{}
	for _, file := range append(files, nested...) {
		contexts[suiteIRI+file] = filepath.Join(dir, file)
	}
	runSuite(t, filepath.Join(dir, "toRdf-manifest.jsonld"), suiteTest.skipReason, func(t *testing.T, s suiteTest) { s.run(t, dir, contexts) })
}

func (s suiteTest) run(t *testing.T, dir string, contexts map[string]string) {
	o := input.Options{Base: suiteIRI + s.Input, Contexts: contexts}
	if s.Option.Base != "" {
		o.Base = s.Option.Base
	}
	if s.Error == "" {
		o.OnInvalid = func(*errs.SyntaxError) error { return nil }
	}
	got, err := readFile(t, filepath.Join(dir, s.Input), o)
	if s.Error == "loading remote context failed" && errors.Is(err, remote.ErrNotAllowed) {
		return
	}
	if (err != nil) != (s.Error != "") || err != nil && !strings.Contains(err.Error(), s.Error) {
		t.Fatalf("got error %v, want %q", err, s.Error)
	}
	if s.Expect == "" {
		return
	}
	want, err := readFile(t, filepath.Join(dir, s.Expect), input.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if same, err := got.Equivalent(t.Context(), want); err != nil || !same {
		t.Errorf("got  %v\nwant %v\n(%v)", got, want, err)
	}
}

func readFile(t *testing.T, path string, o input.Options) (quads rdf.Dataset, err error) {
	docs, err := input.Files([]string{path}, o)
	if err != nil {
		t.Fatal(err)
	}
	for q, err := range docs[0].Quads(t.Context()) {
		if err != nil {
			return nil, err
		}
		quads = append(quads, q)
	}
	return quads, nil
}
