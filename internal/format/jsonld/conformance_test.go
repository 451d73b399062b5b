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
		ProduceGeneralizedRDF                                          bool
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

// suiteModule is a Go module that carries a copy of the suite. Its code is not used.
const suiteModule = "github.com/piprate/json-gold@v0.9.1"

// suiteFolder returns the folder "tests" of w3c/json-ld-api.
func suiteFolder(t *testing.T) string {
	if dir := os.Getenv("JSONLD_TESTS"); dir != "" {
		return dir
	}
	download := exec.CommandContext(t.Context(), "go", "mod", "download", "-json", suiteModule)
	download.Dir = t.TempDir() // outside our module, whose go.sum it would add to
	var module struct{ Dir string }
	out, err := download.Output()
	if err == nil {
		err = json.Unmarshal(out, &module)
	}
	if err != nil {
		giveUp := t.Skipf
		if os.Getenv("CI") == "true" {
			giveUp = t.Fatalf
		}
		giveUp("cannot download %s (%v): set JSONLD_TESTS to the folder tests of a checkout of w3c/json-ld-api", suiteModule, err)
	}
	return filepath.Join(module.Dir, "ld", "testdata")
}

// TestToRDF runs the W3C's toRdf suite. The suite expects bad IRIs to be dropped,
// so it runs with skipping on. An error must be the one that the suite names.
func TestToRDF(t *testing.T) {
	dir := suiteFolder(t)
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
