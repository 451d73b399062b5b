package rdfio_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
	"pgregory.net/rapid"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

func fittedTable(t rapid.TB, width int, vars []string, rows ...[]rdf.Term) string {
	var out strings.Builder
	w, err := rdfio.NewResultWriter(&out, rdfio.ResultsTable, vars, rdfio.ResultOptions{Width: width})
	for i := 0; i < len(rows) && err == nil; i++ {
		err = w.Write(rows[i])
	}
	if err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestFittedTable(t *testing.T) {
	row := []rdf.Term{rdf.IRI("http://example.org/planets/jupiter"), rdf.LangString("the largest planet of the solar system", "en"), rdf.Integer(5), {}}
	for width, want := range map[int]string{
		56: `s                    | label                | n | unused
---------------------+----------------------+---+-------
<http:…nets/jupiter> | "the largest…tem"@en | 5 |
(1 row, cut to fit)
`,
		30: `-- row 1 --
s      | <http:…anets/jupiter>
label  | "the largest …tem"@en
n      | 5
unused |
(1 row, cut to fit)
`,
	} {
		if got := fittedTable(t, width, []string{"s", "label", "n", "unused"}, row); got != want {
			t.Errorf("at %d:\n%s", width, got)
		}
	}
}

func TestTablesFitTheirWidth(t *testing.T) {
	text := rapid.StringOfN(rapid.SampledFrom([]rune("ab 日本😀e\u0301\u200d\u202e\n")), 0, 150, -1)
	rapid.Check(t, func(t *rapid.T) {
		vars := make([]string, rapid.IntRange(0, 12).Draw(t, "columns"))
		for i := range vars {
			vars[i] = fmt.Sprint(rapid.StringMatching(`[a日]{1,40}`).Draw(t, "name"), i)
		}
		// The rows that fill a page come first, so that later ones can be wider.
		rows := make([][]rdf.Term, rapid.SampledFrom([]int{0, 0, 0, 1000}).Draw(t, "blank rows"))
		for i := range rows {
			rows[i] = make([]rdf.Term, len(vars))
		}
		rows = append(rows, rapid.SliceOfN(rapid.SliceOfN(rapid.Map(text, rdf.String), len(vars), len(vars)), 0, 3).Draw(t, "rows")...)
		width := rapid.IntRange(27, 200).Draw(t, "width")
		for line := range strings.Lines(fittedTable(t, width, vars, rows...)) {
			if uniseg.StringWidth(line) > width {
				t.Fatalf("too wide: %q", line)
			}
		}
		if strings.Contains(fittedTable(t, 1<<20, vars, rows...)+fittedTable(t, 0, vars, rows...), "…") {
			t.Fatal("a value was cut needlessly")
		}
	})
}
