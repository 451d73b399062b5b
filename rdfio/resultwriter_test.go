package rdfio_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rdfstore/rdfstore/internal/query/results"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/test/rdftest"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

var resultReaders = map[rdfio.ResultFormat]func(io.Reader) (*results.Set, error){
	rdfio.ResultsTSV:  results.ReadTSV,
	rdfio.ResultsCSV:  results.ReadCSV,
	rdfio.ResultsJSON: results.ReadJSON,
	rdfio.ResultsXML:  results.ReadXML,
}

var allResultFormats = []rdfio.ResultFormat{rdfio.ResultsTSV, rdfio.ResultsCSV, rdfio.ResultsJSON, rdfio.ResultsXML, rdfio.ResultsTable}

func writeResults(format rdfio.ResultFormat, set *results.Set, options rdfio.ResultOptions) (string, error) {
	var out strings.Builder
	w, err := rdfio.NewResultWriter(&out, format, set.Vars, options)
	if err != nil {
		return "", err
	}
	for _, row := range set.Rows {
		_ = w.Write(row) // Close reports it
	}
	err = w.Close()
	return out.String(), err
}

func oneColumn(terms ...rdf.Term) *results.Set {
	set := &results.Set{Vars: []string{"x"}}
	for _, t := range terms {
		set.Rows = append(set.Rows, []rdf.Term{t})
	}
	return set
}

// asCSV returns what a CSV reader can know of set. Go's drops the CR of a CRLF.
func asCSV(set *results.Set) *results.Set {
	plain := &results.Set{Vars: set.Vars}
	for _, row := range set.Rows {
		cells := make([]rdf.Term, len(row))
		for i, t := range row {
			if t.Kind() == rdf.KindBlank {
				cells[i] = t
			} else if t.Value() != "" {
				cells[i] = rdf.String(strings.ReplaceAll(t.Value(), "\r\n", "\n"))
			}
		}
		plain.Rows = append(plain.Rows, cells)
	}
	return plain
}

func fitsXML(set *results.Set) bool {
	for _, row := range set.Rows {
		for _, t := range row {
			if nested.Any(t, func(t rdf.Term) bool {
				return t.Kind() != rdf.KindBlank && strings.ContainsFunc(t.Value(), func(r rune) bool {
					return r < ' ' && !strings.ContainsRune("\t\n\r", r) || r == 0xFFFE || r == 0xFFFF
				})
			}) {
				return false
			}
		}
	}
	return true
}

func TestResultsReadBack(t *testing.T) {
	for _, format := range allResultFormats {
		t.Run(string(format), rapid.MakeCheck(func(t *rapid.T) {
			want := &results.Set{Vars: []string{"a", "é", "0_"}[:rapid.IntRange(1, 3).Draw(t, "columns")]}
			cell := rapid.OneOf(rdftest.Term(), rdftest.Term(), rapid.Just(rdf.Term{}))
			if format == rdfio.ResultsCSV { // which has them as text: see TestNewTermsInResults
				cell = cell.Filter(func(t rdf.Term) bool { return t.Kind() != rdf.KindTriple })
			}
			want.Rows = rapid.SliceOfN(rapid.SliceOfN(cell, len(want.Vars), len(want.Vars)), 0, 6).Draw(t, "rows")
			onTerminal, _ := writeResults(format, want, rdfio.ResultOptions{Terminal: true})
			checkNoRawControls(t, onTerminal, map[rdfio.ResultFormat]string{rdfio.ResultsTSV: "\t", rdfio.ResultsCSV: "\r"}[format]+"\n")

			text, err := writeResults(format, want, rdfio.ResultOptions{})
			if unfit := format == rdfio.ResultsXML && !fitsXML(want); unfit != (err != nil) {
				t.Fatalf("got the error %v", err)
			} else if unfit || format == rdfio.ResultsTable {
				return
			}
			if format == rdfio.ResultsCSV {
				want = asCSV(want)
			}
			got, err := resultReaders[format](strings.NewReader(text))
			if err != nil {
				t.Fatalf("%v in\n%s", err, text)
			}
			if same, _ := results.Equivalent(t.Context(), got, want, true); !same {
				t.Fatalf("read %v from\n%s", got.Rows, text)
			}
		}))
	}
}

func TestNewTermsInResults(t *testing.T) {
	set := oneColumn(rdf.TripleTerm(rdf.Blank("a"), rdf.IRI(vocab.RDFType), rdf.DirLangString(`"x", y`, "ar", rdf.RightToLeft)))
	for format, want := range map[rdfio.ResultFormat]string{
		rdfio.ResultsCSV:   `"<<( _:a ` + vocab.RDFType + ` """"""x"""", y"" )>>"`,
		rdfio.ResultsTSV:   `<<( _:a <` + vocab.RDFType + `> "\"x\", y"@ar--rtl )>>`,
		rdfio.ResultsTable: `<<( _:a rdf:type "\"x\", y"@ar--rtl )>>`,
		rdfio.ResultsJSON: `{"x":{"type":"triple","value":{"subject":{"type":"bnode","value":"a"},"predicate":{"type":"uri","value":"` + vocab.RDFType +
			`"},"object":{"type":"literal","value":"\"x\", y","xml:lang":"ar","its:dir":"rtl"}}}}`,
		rdfio.ResultsXML: `<triple><subject><bnode>a</bnode></subject><predicate><uri>` + vocab.RDFType + `</uri></predicate><object><literal xml:lang="ar" ` +
			`xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0" its:dir="rtl">&quot;x&quot;, y</literal></object></triple>`,
	} {
		if got, err := writeResults(format, set, rdfio.ResultOptions{}); err != nil || !strings.Contains(got, want) {
			t.Errorf("%v: got\n%s\nwant\n%s", err, got, want)
		}
	}
}

func TestAwkwardLiteralSurvives(t *testing.T) {
	const holdable = "\"quoted\", 'tab\t' new\nline ]]> 😀"
	for format, read := range resultReaders {
		for _, want := range []string{holdable, holdable + "\x00"} {
			text, err := writeResults(format, oneColumn(rdf.String(want)), rdfio.ResultOptions{})
			got, readErr := read(strings.NewReader(text))
			if format == rdfio.ResultsXML && want != holdable {
				if !errors.Is(err, rdf.ErrInvalid) || !strings.Contains(err.Error(), "?x") || !strings.Contains(err.Error(), "U+0000") || readErr == nil {
					t.Errorf("NUL in XML: wrote with %v, read with %v", err, readErr)
				}
			} else if err != nil || readErr != nil || got.Rows[0][0] != rdf.String(want) {
				t.Errorf("%s: %v, %v from %q", format, err, readErr, text)
			}
		}
	}
}

func TestResultText(t *testing.T) {
	set := &results.Set{Vars: []string{"who", "n"}, Rows: [][]rdf.Term{
		{exampleIRI("ada"), rdf.Integer(36)},
		{rdf.LangString("東京,\u202e", "ja"), {}},
		{rdf.Blank("b0"), rdf.Literal("2020-01-01", vocab.XSDDate)},
	}}
	for format, want := range map[rdfio.ResultFormat]string{
		rdfio.ResultsTSV: "?who\t?n\n<http://example.org/ada>\t36\n\"東京,\u202e\"@ja\t\n_:b0\t\"2020-01-01\"^^<" + vocab.XSDDate + ">\n",
		rdfio.ResultsCSV: "who,n\r\nhttp://example.org/ada,36\r\n\"東京,\u202e\",\r\n_:b0,2020-01-01\r\n",
		rdfio.ResultsTable: `who              | n
-----------------+-----------------------
ex:ada           | 36
"東京,\u202E"@ja |
_:b0             | "2020-01-01"^^xsd:date
(3 rows)
`,
	} {
		got, err := writeResults(format, set, rdfio.ResultOptions{Prefixes: map[string]string{"ex": "http://example.org/"}})
		if got != want || err != nil {
			t.Errorf("%s: %v: got\n%s\nwant\n%s", format, err, got, want)
		}
	}
}

func TestResultsWithoutVariables(t *testing.T) {
	for _, format := range []rdfio.ResultFormat{rdfio.ResultsTSV, rdfio.ResultsJSON, rdfio.ResultsXML} {
		for rows := range 3 {
			text, _ := writeResults(format, &results.Set{Rows: make([][]rdf.Term, rows)}, rdfio.ResultOptions{})
			if got, err := resultReaders[format](strings.NewReader(text)); err != nil || len(got.Rows) != rows {
				t.Errorf("%s: %v, %v from %q", format, got, err, text)
			}
		}
	}
}

func TestStoredAndMadeLabelsAreBothKept(t *testing.T) {
	got, _ := writeResults(rdfio.ResultsTSV, oneColumn(rdf.NewScope().Blank("b0"), rdf.Blank("k3x9n1"), rdf.Blank("b0")), rdfio.ResultOptions{})
	if want := "?x\n_:b0\n_:k3x9n1\n_:_0-b0\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSpreadsheetCells(t *testing.T) {
	set := oneColumn(rdf.String("=1+1"), rdf.String(" @a"), rdf.String("a;=1"), rdf.Integer(-5), rdf.Literal("-1+1", vocab.XSDInteger), rdf.String("a=b"))
	for spreadsheet, want := range map[bool]string{
		false: `x|=1+1| @a|a;=1|-5|-1+1|a=b|`,
		true:  `x|"'=1+1"|"' @a"|"a;=1"|-5|"'-1+1"|a=b|`,
	} {
		got, _ := writeResults(rdfio.ResultsCSV, set, rdfio.ResultOptions{Spreadsheet: spreadsheet})
		if got = strings.ReplaceAll(got, "\r\n", "|"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAbortedResultDoesNotParse(t *testing.T) {
	for _, format := range allResultFormats {
		var out strings.Builder
		w, _ := rdfio.NewResultWriter(&out, format, []string{"x"}, rdfio.ResultOptions{})
		_ = w.Write([]rdf.Term{rdf.String("first")})
		w.Abort(errors.New(`out of "time"`))
		if text := out.String(); !strings.Contains(text, "first") || !strings.HasSuffix(text, "INCOMPLETE: out of 'time'\n") {
			t.Errorf("%s: got %q", format, text)
		}
		if read := resultReaders[format]; read != nil {
			if _, err := read(strings.NewReader(out.String())); err == nil {
				t.Errorf("%s: %q parses", format, &out)
			}
		}
	}
}

func TestResultsStreamUntilTheWriterFails(t *testing.T) {
	for _, format := range allResultFormats {
		r, pipe := io.Pipe()
		r.Close()
		w, _ := rdfio.NewResultWriter(pipe, format, []string{"a", "b", "c"}, rdfio.ResultOptions{})
		var err error
		for i := 0; i < 5000 && err == nil; i++ {
			err = w.Write(typicalRow())
		}
		if !errors.Is(err, io.ErrClosedPipe) || !errors.Is(w.Close(), io.ErrClosedPipe) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}

func TestResultWriterRefuses(t *testing.T) {
	for name, set := range map[string]*results.Set{
		"a name with its mark": {Vars: []string{"?x"}},
		"a short row":          {Vars: []string{"x"}, Rows: [][]rdf.Term{{}}},
		"a variable":           oneColumn(rdf.Var("y")),
	} {
		if _, err := writeResults(rdfio.ResultsJSON, set, rdfio.ResultOptions{}); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	if _, err := rdfio.ParseResultFormat("yaml"); err == nil {
		t.Error("yaml was accepted")
	}
}

func TestBooleansReadBack(t *testing.T) {
	for _, format := range []rdfio.ResultFormat{rdfio.ResultsTSV, rdfio.ResultsJSON, rdfio.ResultsXML} {
		for _, want := range []bool{false, true} {
			var out strings.Builder
			err := rdfio.WriteBoolean(&out, format, want)
			got, readErr := resultReaders[format](strings.NewReader(out.String()))
			if err != nil || readErr != nil || !got.IsBoolean || got.Boolean != want {
				t.Errorf("%s: %v, %v from %q", format, err, readErr, &out)
			}
		}
	}
}

func typicalRow() []rdf.Term {
	return []rdf.Term{exampleIRI("university12/department3/paper45"), rdf.String("tidal lattice of a river estuary"), rdf.Integer(2019)}
}

func TestRowsAllocateNothing(t *testing.T) {
	row := append(typicalRow(), rdf.Blank("b1"), rdf.LangString("é \"\n", "fr"))
	for format := range resultReaders {
		w, _ := rdfio.NewResultWriter(io.Discard, format, []string{"a", "b", "c", "d", "e"}, rdfio.ResultOptions{})
		if n := testing.AllocsPerRun(2000, func() { _ = w.Write(row) }); n > 0 {
			t.Errorf("%s: %v allocations a row", format, n)
		}
	}
}

func BenchmarkResultRow(b *testing.B) {
	row := typicalRow()
	for _, format := range allResultFormats {
		b.Run(string(format), func(b *testing.B) {
			w, _ := rdfio.NewResultWriter(io.Discard, format, []string{"a", "b", "c"}, rdfio.ResultOptions{})
			b.ReportAllocs()
			for b.Loop() {
				if err := w.Write(row); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkThreeRowResult(b *testing.B) {
	row, vars := typicalRow(), []string{"a", "b", "c"}
	b.ReportAllocs()
	for b.Loop() {
		w, _ := rdfio.NewResultWriter(io.Discard, rdfio.ResultsTSV, vars, rdfio.ResultOptions{})
		if err := errors.Join(w.Write(row), w.Write(row), w.Write(row), w.Close()); err != nil {
			b.Fatal(err)
		}
	}
}
