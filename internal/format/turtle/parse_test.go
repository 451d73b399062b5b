package turtle

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/iri"
)

func TestScannersMatchNaive(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		text := make([]byte, random.IntN(30))
		for i := range text {
			if text[i] = byte('#' + random.IntN(92)); random.IntN(12) == 0 {
				text[i] = byte(random.IntN(256))
			}
		}
		stop := func(at func(byte) bool) int {
			return slices.IndexFunc(append(slices.Clone(text), 0), at)
		}
		want := stop(func(c byte) bool { return c >= 0x80 || c == '!' || !iri.Allows(rune(c)) })
		if got := plainIRIEnd(text, 0); got != want {
			t.Fatalf("plainIRIEnd(%q) = %d, want %d", text, got, want)
		}
		want = stop(func(c byte) bool { return c == '\'' || c == '\\' || c <= '\r' })
		ascii := !slices.ContainsFunc(text[:want], func(c byte) bool { return c >= 0x80 })
		if got, gotASCII := plainStringEnd(text, 0, '\''); got != want || gotASCII != ascii {
			t.Fatalf("plainStringEnd(%q) = %d, %v, want %d, %v", text, got, gotASCII, want, ascii)
		}
	}
}

func TestErrors(t *testing.T) {
	const sp = "<a:s> <a:p> "
	for _, c := range []struct {
		dialect    Dialect
		text, want string
	}{
		{NTriples, "\n\r\n\r" + sp + "<a:é b> .", `line 4, column 13: at "<a:é b> .": an IRI may not hold a space; write it as %20 (invalid statement)`},
		{NTriples, `<a:é> <a:p> "a" x`, `column 17: at "x": expected '.'`},
		{NTriples, sp + `"a" . ` + sp + `"b" .`, "expected the end of the line"},
		{NTriples, sp + "\n<a:o> .", "line 1, column 13"},
		{NTriples, sp + "<a:o> <a:g> .", "the format nq"},
		{NTriples, "@prefix a: <a:> .", "the format ttl"},
		{NTriples, sp + "<o> .", "no base"},
		{NTriples, sp + `"a"@en_US .`, "expected a language tag"},
		{NTriples, sp + `"\ud83d\ude00" .`, "not a surrogate"},
		{NTriples, "<< " + sp + "<a:o> >> <a:p> 1 .", "RDF-star"},
		{Mixed, "<< " + sp + "<a:o> >> <a:p> <a:o> <a:g> .", "RDF-star"},
		{Turtle, "<< " + sp + "<a:o> | <a:r> >> <a:p> 1 .", "RDF-star"},
		{Turtle, "<<( " + sp + "<a:o> )>> <a:p> 1 .", "only be an object"},
		{NTriples, sp + "<a:o> {| <a:p> <a:o> |} .", "the format ttl"},
		{Turtle, sp + "'a'@en--LTR .", "--ltr or --rtl"},
		{Turtle, "<a:g> { }", "the format trig"},
		{Turtle, sp + "ex:o .", `the prefix "ex:" is not declared`},
		{Turtle, sp + "'''a\nb\xe9''' .", `line 2, column 2: at "\xe9''' .": ` + NotUTF8},
		{Turtle, "@prefix : <a:> . :caf\xe9 :p 1 .", NotUTF8},
		{Turtle, sp + "1", "expected '.', ';' or ',', but the input ends"},
		{Turtle, sp + "\n\"\"\"a\n\nb", "line 2, column 1"},
		{TriG, "{ " + sp + "1 .", "expected '}'"},
		{Mixed, "@prefix : <a:> .\n" + sp + "<a:o> <a:forgottenComma> .", "expected '.'"},
	} {
		if got := checkCuts(t, c.text, c.dialect, false, 5).Err; !strings.Contains(got, c.want) {
			t.Errorf("%q:\ngot  %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestSkipsTheBadStatementAlone(t *testing.T) {
	const before, after = "@prefix : <a:> .\n:s :p :before .\n", "\n:s :p :after .\n"
	for _, bad := range []string{
		":s :p <a b> .",
		":s :p <a b .",
		":s :p :o",
		`:s :p "unclosed .`,
		`:s :p "5" tall" .`,
		":s :p 1 ;\n:q <a b> ;\n:r 'a . b', '''x .\n:s :p :hidden .\n''' ; # end.\n  :t 1.5, :a.b .",
		":s :p [\n:q nope:o ;\n:r ( 1\n:a :b :c ) ] .",
		":s :p \"caf\xe9\" .",
		":s nope:p :o {| :a :b |} ;\n:q 1 {|\n:a :b |}, 2 .",
		":s :p :o ~ :r {| :a <a b> |} .",
		"<< nope:s :p 'a > b . c' >> :q <<(\n:s :p :o )>> .",
		":s :p <<a:b#c> .",
		"what is this?",
		"<a b> { :s :p :o . :s :p :o2 . }",
		"GRAPH nope:g {\n:s :p :o .\n:s :p :o2\n}",
		"{ :s :p <a b> }",
		"{ :s :p \"a }",
		"}",
	} {
		got := checkCuts(t, before+bad+after, TriG, true, 7)
		if want := []string{"<a:s <a:p <a:before", "<a:s <a:p <a:after"}; !slices.Equal(got.Quads, want) || len(got.Skipped) != 1 {
			t.Errorf("%q: got %q", bad, got)
		}
	}
}

func TestSkipsALineThatWasCutShort(t *testing.T) {
	const good = "<a:s> <a:p> <a:o> <a:g> .\n"
	for _, d := range []Dialect{NQuads, Mixed} {
		for n := 1; n < len(good)-1; n++ {
			if got := checkCuts(t, good+good[:n]+"\n"+good, d, true, 7); len(got.Quads) != 2 || len(got.Skipped) != 1 {
				t.Errorf("dialect %d, %q: got %q", d, good[:n], got)
			}
		}
	}
}

func TestSkippingNeverMisreads(t *testing.T) {
	got := checkCuts(t, "@prefix : <old:> .\n@prefix : <new: x> .\n:s :p :o .\n@base <x y> .\n<s> <p> <o> .", Turtle, true, 9)
	if len(got.Quads) != 0 || len(got.Skipped) != 4 {
		t.Errorf("statements after a bad directive: got %q", got)
	}
	got = checkCuts(t, "<a:g> {\n  <a:s> <a:p> <a b> .\n  <a:s> <a:p> <a:o> .\n}", TriG, true, 9)
	if !slices.Equal(got.Quads, []string{"<a:s <a:p <a:o <a:g"}) {
		t.Errorf("a bad statement in a block: got %q", got)
	}
	for _, opener := range []string{"'''", "{"} {
		if got = checkCuts(t, "<s> <p> "+opener+" .\n<s> <p> <o> .\n", Turtle, true, 9); got.Err == "" {
			t.Errorf("%s swallows the rest of the document, which was skipped: %q", opener, got)
		}
	}
}

func TestMadeUpLabelsMeetNoWrittenOnes(t *testing.T) {
	madeUp := strings.Fields(parseWhole("[] <p> 1 .", Turtle, false).Quads[0])[0]
	quad := strings.Fields(parseWhole("[] <p> _:"+madeUp[1:]+" .", Turtle, false).Quads[0])
	if quad[0] != madeUp || quad[2] == madeUp {
		t.Errorf("got %q, want %s and another node", quad, madeUp)
	}
}

func TestMadeUpLabelsDoNotDependOnLayout(t *testing.T) {
	const text = "<s> <p> [] ,\n( [] ) .\n[] <p> 1 .\n"
	if unix, windows := parseWhole(text, Turtle, false), parseWhole(strings.ReplaceAll(text, "\n", "\r\n"), Turtle, true); !slices.Equal(unix.Quads, windows.Quads) {
		t.Errorf("got %q and %q", unix.Quads, windows.Quads)
	}
}

// endless repeats a byte for ever.
type endless byte

func (e endless) Read(p []byte) (int, error) {
	for filled := copy(p, []byte{byte(e)}); filled < len(p); {
		filled += copy(p[filled:], p[:filled])
	}
	return len(p), nil
}

type failingChunk struct {
	discard
	quad, commit error
}

func (c failingChunk) Quad(_, _, _, _ []byte) error { return c.quad }
func (c failingChunk) Commit() error                { return c.commit }

func TestParallelStopsAtTheFirstFailure(t *testing.T) {
	failure, text := errors.New("failure"), sampleDocument(Turtle, 100)
	for _, chunk := range []failingChunk{{quad: failure}, {commit: failure}} {
		made := 0
		r := io.MultiReader(bytes.NewReader(text), endless('\n'))
		err := parseBlocks(t.Context(), r, Turtle, Options{}, 3, 256, func() Chunk { made++; return chunk })
		if !errors.Is(err, failure) || made > 4 {
			t.Errorf("got %v with %d chunks", err, made)
		}
	}
	ctx, cancel := context.WithCancelCause(t.Context())
	go cancel(failure)
	if err := ParseParallel(ctx, endless('\n'), Turtle, Options{}, 2, func() Chunk { return discard{} }); !errors.Is(err, failure) {
		t.Errorf("cancelled: got %v", err)
	}
}

// countingChunk counts the quads that it is given, kept or not.
type countingChunk struct {
	discard
	quads int
}

func (c *countingChunk) Quad(_, _, _, _ []byte) error { c.quads++; return nil }

func TestOrdinaryDocumentsAreParsedOnce(t *testing.T) {
	const people = 5000
	turtle := string(sampleDocument(Turtle, people))
	header, body, _ := strings.Cut(turtle, "ex:person0")
	manyGraphs := header + "{ ex:person0" + strings.ReplaceAll(body, " .\nex:", " .\n}\nex:g {\nex:") + "}"
	for _, text := range []string{turtle, manyGraphs} {
		var chunks []*countingChunk
		err := parseBlocks(t.Context(), strings.NewReader(text), TriG, Options{}, 2, 4096, func() Chunk {
			chunks = append(chunks, new(countingChunk))
			return chunks[len(chunks)-1]
		})
		parsed := 0
		for _, c := range chunks {
			parsed += c.quads
		}
		if err != nil || parsed < 4*people || parsed > 4*people*21/20 {
			t.Errorf("parsed %d quads for %d: %v", parsed, 4*people, err)
		}
	}
}
