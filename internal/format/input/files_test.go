package input_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// samples holds one graph in each format, by file extension.
var samples = map[string]string{
	"nt":   "# people\n<http://e/a> <http://e/name> \"Zoë €\" .\n<http://e/a> <http://e/knows> _:b .\n",
	"nq":   "<http://e/a> <http://e/name> \"Zoë €\" .\n<http://e/a> <http://e/knows> _:b .\n",
	"ttl":  "# people\n@prefix : <http://e/> .\n:a :name \"Zoë €\" ; # a name\n  :knows [] .\n",
	"trig": "PREFIX : <http://e/>\n{\n  :a :name \"Zoë €\" ;\n  :knows []\n}\n",
	"rdf": "<?xml version=\"1.0\"?>\n<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\"\n  xmlns=\"http://e/\">\n" +
		"  <rdf:Description rdf:about=\"http://e/a\">\n  <name>Zoë €</name><knows rdf:nodeID=\"b\"/></rdf:Description>\n</rdf:RDF>\n",
	"jsonld": "{\n  \"@context\": {\"@vocab\": \"http://e/\"},\n  \"@id\": \"http://e/a\", \"name\": \"Zoë €\", \"knows\": {}\n}\n",
}

var sampleGraph = rdf.Dataset{
	{Subject: rdf.IRI("http://e/a"), Predicate: rdf.IRI("http://e/name"), Object: rdf.String("Zoë €")},
	{Subject: rdf.IRI("http://e/a"), Predicate: rdf.IRI("http://e/knows"), Object: rdf.Blank("b")},
}

func writeFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

// collector is the chunk of a parallel parse.
type collector struct {
	quads rdf.Dataset
	all   *rdf.Dataset
}

func (c *collector) Quad(s, p, o, g []byte) error {
	term := func(key []byte) rdf.Term { return termkey.Term(string(key)) }
	c.quads = append(c.quads, rdf.Quad{Subject: term(s), Predicate: term(p), Object: term(o), Graph: term(g)})
	return nil
}

func (c *collector) Commit() error { *c.all = append(*c.all, c.quads...); return nil }
func (c *collector) Reset()        { c.quads = c.quads[:0] }

// load reads text from a file of the given name, as the loader does.
func load(t *testing.T, name, text string, o input.Options) (quads rdf.Dataset, err error) {
	t.Helper()
	docs, err := input.Files([]string{writeFile(t, t.TempDir(), name, text)}, o)
	if err != nil {
		return nil, err
	}
	err = docs[0].ParseParallel(t.Context(), 2, func() turtle.Chunk { return &collector{all: &quads} })
	if err == nil && docs[0].BytesRead() != docs[0].Size() {
		t.Errorf("read %d of %d bytes", docs[0].BytesRead(), docs[0].Size())
	}
	return quads, err
}

func mustLoad(t *testing.T, name, text string, o input.Options) rdf.Dataset {
	t.Helper()
	quads, err := load(t, name, text, o)
	if err != nil {
		t.Fatal(err)
	}
	return quads
}

func checkError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want an error with %q", err, part)
		}
	}
}

func inUTF16(order binary.AppendByteOrder, text string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func inUTF32(text string) string {
	out, _ := binary.Append(nil, binary.LittleEndian, []rune(text))
	return string(out)
}

var savedAs = map[string]func(string) string{
	"clean":            func(s string) string { return s },
	"byte-order mark":  func(s string) string { return "\uFEFF" + s },
	"UTF-16LE":         func(s string) string { return inUTF16(binary.LittleEndian, "\uFEFF"+s) },
	"UTF-16BE":         func(s string) string { return inUTF16(binary.BigEndian, "\uFEFF"+s) },
	"unmarked UTF-16":  func(s string) string { return inUTF16(binary.LittleEndian, s) },
	"UTF-32":           func(s string) string { return inUTF32("\uFEFF" + s) },
	"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
	"CR":               strings.NewReplacer("\n", "\r").Replace,
	"no final newline": strings.TrimSpace,
	"tabs":             strings.NewReplacer("> ", ">\t", "  ", "\t").Replace,
}

func TestWaysOfSavingText(t *testing.T) {
	for extension, text := range samples {
		for way, save := range savedAs {
			t.Run(extension+"/"+way, func(t *testing.T) {
				checkEquivalent(t, mustLoad(t, "data."+extension, save(text), input.Options{}), sampleGraph)
				checkEquivalent(t, mustLoad(t, "data", save(text), input.Options{}), sampleGraph)
			})
		}
	}
}

func TestDecodeText(t *testing.T) {
	const query = "ASK { ?s ?p 'é😀\uFFFD' }"
	for way, save := range savedAs {
		if got, err := input.DecodeText([]byte(save(query)), ""); got != query || err != nil {
			t.Errorf("%s: got %q, %v", way, got, err)
		}
	}
	if got, err := input.DecodeText([]byte("\n'\xe9'"), "latin-1"); got != "\n'é'" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	for _, broken := range []string{"\n'\xe9'", "\xff\xfe\n\x00\x00\xd8a\x00", "\xff\xfe\n\x00a"} {
		_, err := input.DecodeText([]byte(broken), "")
		checkError(t, err, "line 2", "name its encoding")
	}
}

func TestLegacyEncodings(t *testing.T) {
	legacy := strings.NewReplacer("ë", "\xeb", "€", "\x80").Replace
	for extension, text := range samples {
		t.Run(extension, func(t *testing.T) {
			name, line := "data."+extension, 1+strings.Count(text[:strings.Index(text, "ë")], "\n")
			_, err := load(t, name, legacy(text), input.Options{})
			checkError(t, err, fmt.Sprintf("%s: line %d,", name, line), "name its encoding")
			for _, encoding := range []string{"windows-1252", "CP1252", "latin1", "ISO-8859-1"} {
				checkEquivalent(t, mustLoad(t, name, legacy(text), input.Options{Encoding: encoding}), sampleGraph)
			}
			checkEquivalent(t, mustLoad(t, name, "\uFEFF"+text, input.Options{Encoding: "latin1"}), sampleGraph)
		})
	}
	for text, want := range map[string]bool{samples["nt"]: true, legacy(samples["nt"]): false, statement: false} {
		warned := false
		mustLoad(t, "a.nt", text, input.Options{Encoding: "latin1", OnWarning: func(string) { warned = true }})
		if warned != want {
			t.Errorf("%q read as Latin-1: warned is %v", text, warned)
		}
	}
	declared := func(encoding string) string {
		return strings.Replace(samples["rdf"], "?>", " encoding='"+encoding+"'?>", 1)
	}
	checkEquivalent(t, mustLoad(t, "a.rdf", legacy(declared("windows-1252")), input.Options{}), sampleGraph)
	checkEquivalent(t, mustLoad(t, "a.rdf", savedAs["UTF-16LE"](declared("UTF-16")), input.Options{}), sampleGraph)
	checkEquivalent(t, mustLoad(t, "a.rdf", declared("UTF-16"), input.Options{}), sampleGraph)
	_, err := load(t, "a.nt", "<a:s> <a:p> \"\x82\x20\" .", input.Options{Encoding: "shift_jis"})
	checkError(t, err, "line 1", "name its encoding")
}

func TestFormatDetection(t *testing.T) {
	for name, extension := range map[string]string{
		"DATA.TTL": "ttl", "a.owl": "ttl", "b.owl": "rdf", "a.n3": "ttl", "a.rdf": "nt", "a.ttl": "rdf", "b.ttl": "jsonld",
		"a.json": "jsonld", "a.xml": "rdf", "a.txt": "trig",
	} {
		checkEquivalent(t, mustLoad(t, name, samples[extension], input.Options{}), sampleGraph)
	}
	for _, text := range samples {
		quads, err := readDocuments(t.Context(), input.Reader(io.MultiReader(strings.NewReader(text)), input.Options{}))
		if err != nil {
			t.Fatal(err)
		}
		checkEquivalent(t, quads, sampleGraph)
	}
	// What a stream turns out to be may show only far from its start.
	late := strings.Repeat(samples["nt"], 500) + "<a:s> <a:p> <a:o> <a:g> .\n" + samples["ttl"]
	if quads := mustLoad(t, "stream", late, input.Options{}); len(quads) != 1003 || quads[1000].Graph != rdf.IRI("a:g") {
		t.Errorf("got %d quads", len(quads))
	}
	_, err := load(t, "a.nt", samples["ttl"], input.Options{})
	checkError(t, err, "the format ttl")
	checkEquivalent(t, mustLoad(t, "a.nt", samples["ttl"], input.Options{Format: input.Turtle}), sampleGraph)
}

func skipAll(*errs.SyntaxError) error { return nil }

func TestSaysWhatAnImpostorIs(t *testing.T) {
	for text, want := range map[string]string{
		"\n<!DOCTYPE html>\n<html><body>Not found</body></html>":                  "HTML",
		"<html>\r\n<head><title>502 Bad Gateway</title></head>":                   "HTML",
		"<?xml version='1.0'?><html xmlns='http://www.w3.org/1999/xhtml'></html>": "HTML",
		"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n":     "Git LFS",
		"404: Not Found":     "error message",
		"PK\x03\x04\x14\x00": "zip",
		"a.ttl" + strings.Repeat("\x00", 252) + "ustar":                            "tar",
		"Prefix: : <http://e/>\nOntology: <http://e/>":                             "Manchester",
		"<?xml version='1.0'?>\n<Ontology xmlns='e:' ontologyIRI='e:'></Ontology>": "OWL/XML",
	} {
		for _, o := range []input.Options{{}, {Format: input.Turtle, OnInvalid: skipAll}} {
			_, err := load(t, "data.ttl", text, o)
			checkError(t, err, "data.ttl", want)
			if !errors.Is(err, rdf.ErrInvalid) {
				t.Errorf("%v does not match ErrInvalid", err)
			}
		}
	}
	if quads := mustLoad(t, "a.ttl", "<title> <p> </a> .", input.Options{}); len(quads) != 1 {
		t.Errorf("Turtle that looks a little like HTML gives %v", quads)
	}
}

func TestConcatenatedTurtle(t *testing.T) {
	var text strings.Builder
	const files, each = 6, 12_000
	for file := range files {
		fmt.Fprintf(&text, "\uFEFF@prefix : <http://e/%d/> .\n", file)
		text.WriteString(strings.Repeat(":s :p \"\"\"ends in a dot.\n:x :y :z .\n\"\"\" . # so does this.\n", each))
	}
	quads := mustLoad(t, "all.ttl", text.String(), input.Options{})
	for i, q := range quads {
		if q.Subject != rdf.IRI(fmt.Sprintf("http://e/%d/s", i/each)) || q.Object != rdf.String("ends in a dot.\n:x :y :z .\n") {
			t.Fatalf("quad %d is %v", i, q)
		}
	}
	if len(quads) != files*each {
		t.Errorf("got %d quads", len(quads))
	}
	_, err := load(t, "all.ttl", text.String()+"oops", input.Options{})
	checkError(t, err, fmt.Sprintf("line %d, column 1", files*(3*each+1)+1))
}

func TestUnusualTurtle(t *testing.T) {
	got := mustLoad(t, "a.ttl", `@prefix : <e:> . :a.b :p :c\.;; :q :d\/e%20f.g; . :1 :p :x:y.`, input.Options{})
	checkEquivalent(t, got, mustLoad(t, "a.nt", "<e:a.b> <e:p> <e:c.> .\n<e:a.b> <e:q> <e:d/e%20f.g> .\n<e:1> <e:p> <e:x:y> .", input.Options{}))
}

func TestOneBadIRIInADump(t *testing.T) {
	half := strings.Repeat("<http://e/subject> <http://e/predicate> <http://e/object> .\n", 20_000)
	text := half + "<http://e/a b> <http://e/p> <http://e/o> .\n" + half
	for _, name := range []string{"dump.nt", "dump.ttl", "dump"} {
		_, err := load(t, name, text, input.Options{})
		checkError(t, err, name+": line 20001, column 1", "http://e/a b", "(invalid statement)")
		var lines []int
		quads := mustLoad(t, name, text, input.Options{OnInvalid: func(bad *errs.SyntaxError) error {
			lines = append(lines, bad.Line)
			return nil
		}})
		if len(quads) != 40_000 || !slices.Equal(lines, []int{20_001}) {
			t.Errorf("%s: got %d quads, skipping lines %v", name, len(quads), lines)
		}
	}
	doc := input.Reader(strings.NewReader("bad\n"+samples["nt"]+"bad\n"), input.Options{Format: input.NTriples, OnInvalid: skipAll})
	if quads, err := readDocuments(t.Context(), doc); err != nil || len(quads) != 2 || doc.Skipped() != 2 {
		t.Errorf("got %v, %v, skipping %d", quads, err, doc.Skipped())
	}
	enough := errors.New("enough")
	if _, err := load(t, "a.nt", "bad", input.Options{OnInvalid: func(*errs.SyntaxError) error { return enough }}); !errors.Is(err, enough) {
		t.Errorf("got %v", err)
	}
}

func TestRelativeIRIs(t *testing.T) {
	const text = "<> </film/actor> <#x> .\n"
	for _, name := range []string{"a.nt", "a.nq", "a"} {
		_, err := load(t, name, text, input.Options{})
		checkError(t, err, "no base")
		got := mustLoad(t, name, text, input.Options{Base: "http://e/d/doc"})
		checkEquivalent(t, got, rdf.Dataset{{Subject: rdf.IRI("http://e/d/doc"), Predicate: rdf.IRI("http://e/film/actor"), Object: rdf.IRI("http://e/d/doc#x")}})
	}
	path := writeFile(t, t.TempDir(), "my file.ttl", text)
	if quads, err := readPaths(t.Context(), input.Options{}, path); err != nil || quads[0].Subject != rdf.IRI(iri.FileURL(path)) {
		t.Errorf("got %v, %v", quads, err)
	}
}

func TestEntitiesInADoctype(t *testing.T) {
	dir := t.TempDir()
	other := iri.FileURL(writeFile(t, dir, "other.txt", "not to be read"))
	text := strings.Replace(samples["rdf"], "?>", `?><!DOCTYPE rdf:RDF [ <!ENTITY e "http://e/" > <!ENTITY other SYSTEM "`+other+`"> ]>`, 1)
	text = strings.NewReplacer(`xmlns="http://e/"`, `xmlns="&e;"`, `"http://e/a"`, `"&e;a"`).Replace(text)
	checkEquivalent(t, mustLoad(t, "a.owl", text, input.Options{}), sampleGraph)
	_, err := load(t, "a.owl", strings.Replace(text, "Zoë", "&other;", 1), input.Options{})
	checkError(t, err, "external entity")
}

func TestEmptyFiles(t *testing.T) {
	for extension := range samples {
		for _, text := range []string{"", "\uFEFF", " \r\n"} {
			if quads := mustLoad(t, "a."+extension, text, input.Options{}); len(quads) != 0 {
				t.Errorf("%s: got %v", extension, quads)
			}
			if quads := mustLoad(t, "a", text, input.Options{Format: input.Format(extension)}); len(quads) != 0 {
				t.Errorf("%s: got %v", extension, quads)
			}
		}
	}
}

func TestGraphOption(t *testing.T) {
	o := input.Options{Graph: rdf.IRI("e:given")}
	for extension, text := range samples {
		for _, q := range mustLoad(t, "a."+extension, text, o) {
			if q.Graph != o.Graph {
				t.Errorf("%s: got %v", extension, q)
			}
		}
	}
	if quads := mustLoad(t, "a.trig", "<e:own> { <e:s> <e:p> 1 } <e:s> <e:p> 2 .", o); quads[0].Graph != rdf.IRI("e:own") || quads[1].Graph != o.Graph {
		t.Errorf("got %v", quads)
	}
}

func TestBadOptions(t *testing.T) {
	for want, o := range map[string]input.Options{
		"unknown RDF format": {Format: "csv"}, "unknown encoding": {Encoding: "klingon"},
		"base": {Base: "relative"}, "graph": {Graph: rdf.String("g")}, "holds ' '": {Graph: rdf.IRI("e:a b")},
	} {
		_, err := readDocuments(t.Context(), input.Reader(strings.NewReader(""), o))
		checkError(t, err, want)
	}
}

func TestFolders(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"b.nt": samples["nt"], "a/deep/C.RDF.xml": samples["rdf"], "README.md": "# Data", "._b.nt": "\x00", ".git/x.ttl": "broken",
	} {
		writeFile(t, dir, name, text)
	}
	_ = os.Symlink(dir, filepath.Join(dir, "a", "loop")) // not every system allows it
	var warning string
	quads, err := readPaths(t.Context(), input.Options{OnWarning: func(message string) { warning = message }}, dir)
	if err != nil || len(quads) != 4 || quads[1].Object == quads[3].Object || !strings.Contains(warning, "README.md") {
		t.Errorf("got %v, %v, warning %q", quads, err, warning)
	}
	if _, err := input.Files([]string{dir, filepath.Join(dir, "missing.ttl")}, input.Options{}); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file: got %v", err)
	}
	writeFile(t, dir, "c.ttl", "broken")
	_, err = readPaths(t.Context(), input.Options{}, dir)
	checkError(t, err, "c.ttl: line 1")

	parts := filepath.Dir(writeFile(t, t.TempDir(), "part-0", samples["nt"]))
	_, err = readPaths(t.Context(), input.Options{}, parts)
	checkError(t, err, "name their format")
	if quads, err := readPaths(t.Context(), input.Options{Format: input.NTriples}, parts); err != nil || len(quads) != 2 {
		t.Errorf("got %v, %v", quads, err)
	}
}
