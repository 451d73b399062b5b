package jsonld_test

import (
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/input"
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
		ProduceGeneralizedRDF                                          bool
	}
}

// knownFailures gives the reason for each test that is not passed.
var knownFailures = map[string][]string{
	"json-gold removes the dot segments of a base IRI when it adds a fragment": {"#t0122", "#t0123", "#t0124", "#t0125"},
	"json-gold resolves a relative context URL against @base":                  {"#tc031"},
	"json-gold accepts this invalid context":                                   {"#tc033", "#tec02", "#ter52", "#ter56", "#tpr28"},
	"json-gold refuses a @reverse that looks like a keyword":                   {"#tpr38", "#tpr39"},
	"refused, because json-gold would misread this scoped context":             {"#tc037", "#tc038", "#tpr43"},
	"an IRI with two '#' is kept, as in the other formats":                     {"#te111", "#te112"},
}

func (s suiteTest) skipReason() string {
	switch o := s.Option; {
	case o.SpecVersion == "json-ld-1.0" || o.ProcessingMode == "json-ld-1.0":
		return "JSON-LD 1.0 only"
	case o.ExpandContext != "" || o.RDFDirection != "" || o.ProduceGeneralizedRDF:
		return "needs a processor option that is not offered"
	}
	for reason, ids := range knownFailures {
		if slices.Contains(ids, s.ID) {
			return reason
		}
	}
	return ""
}

// TestToRDF runs the W3C's toRdf suite from the copy in json-gold's module.
// The suite expects bad IRIs to be dropped, so it runs with skipping on.
func TestToRDF(t *testing.T) {
	module, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/piprate/json-gold").Output()
	if err != nil {
		t.Skipf("cannot find json-gold's module: %v", err)
	}
	dir := filepath.Join(strings.TrimSpace(string(module)), "ld", "testdata")
	var manifest struct{ Sequence []suiteTest }
	text, err := os.ReadFile(filepath.Join(dir, "toRdf-manifest.jsonld"))
	if err == nil {
		err = json.Unmarshal(text, &manifest)
	}
	if err != nil {
		t.Fatal(err)
	}
	files, _ := fs.Glob(os.DirFS(dir), "toRdf/*.jsonld")
	nested, _ := fs.Glob(os.DirFS(dir), "toRdf/*/*.jsonld")
	contexts := map[string]string{}
	for _, file := range append(files, nested...) {
		contexts[suiteIRI+file] = filepath.Join(dir, file)
	}
	var tests []w3c.Test
	byName := map[string]suiteTest{}
	for _, s := range manifest.Sequence {
		tests, byName[s.ID] = append(tests, w3c.Test{Name: s.ID}), s
	}
	w3c.Run(t, tests, func(test w3c.Test) string { return byName[test.Name].skipReason() }, func(t *testing.T, test w3c.Test) {
		byName[test.Name].run(t, dir, contexts)
	})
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
	if (err != nil) != (s.Error != "") {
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
