package input_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

type nowhere struct{}

func (nowhere) Quad(_, _, _, _ []byte) error { return nil }
func (nowhere) Commit() error                { return nil }
func (nowhere) Reset()                       {}

func TestDocumentsReportTheirPrefixes(t *testing.T) {
	block := strings.Repeat("a:s a:p a:o .\n", 100_000)
	// A parse that starts inside this string sees a directive that is not one.
	decoy := `a:s a:p """` + block + "@prefix no: <e:no> .\n" + block + `""" .`
	want := []input.Prefix{{Name: "a", Namespace: "e:a/"}, {Name: "", Namespace: "e:b#"}, {Name: "a", Namespace: "e:c/"}}
	for name, text := range map[string]string{
		"a.ttl":    "@prefix a: <e:a/> .\n" + block + "BASE <e:b> PREFIX : <#>\n" + decoy + "@prefix a: <e:c/> . @prefix a: <e:a/> .",
		"a.trig":   "PREFIX a: <e:a/> PREFIX : <e:b#> :g { a:s a:p a:o } PREFIX a: <e:c/>",
		"a.jsonld": `{"@context": [{"a": "e:a/", "name": "e:name", "b": {"@id": "e:b/"}}, {"a": {"@id": "e:c/", "@prefix": true}}]}`,
		"a.rdf":    `<a:T xmlns:a="e:a/" xmlns="e:b#" xmlns:_x="e:x"><a:p xmlns:a="e:c/" xmlns:r="relative"/></a:T>`,
	} {
		want := want
		if name == "a.jsonld" {
			want = []input.Prefix{want[0], want[2]} // a term cannot be empty
		}
		for _, workers := range []int{1, 3} {
			doc := input.Reader(strings.NewReader(text), input.Options{Name: name})
			err := doc.ParseParallel(t.Context(), workers, func() turtle.Chunk { return nowhere{} })
			if got := doc.Prefixes(); err != nil || !slices.Equal(got, want) {
				t.Errorf("%s with %d workers: got %v, %v", name, workers, got, err)
			}
		}
	}
}
