package turtle

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

// generator writes random documents that are hard to cut.
type generator struct {
	*rand.Rand
	strings.Builder
	dialect Dialect
}

func (g *generator) pick(choices ...string) { g.WriteString(choices[g.IntN(len(choices))]) }

func (g *generator) gap() {
	g.pick(" ", " ", " ", "\t", "\n", "\r\n", "\r", "  \n  ", " # a comment that ends.\n", " # \"\"\" }\n")
}

func (g *generator) eol() { g.pick("\n", "\n", "\r\n", "\r", "\n\n", " # c .\n") }

func (g *generator) name() {
	g.pick("<http://e/a>", "<rel>", "<../é>", `<#\u00e9>`, "a:x", "a:x.y", "b:", `b:a\.\#`, ":1", "a:é")
}

func (g *generator) object(depth int) {
	switch n := g.IntN(12); {
	case n == 0 && depth < 3:
		g.pick("[")
		g.gap()
		if g.IntN(3) > 0 {
			g.properties(depth + 1)
		}
		g.pick("]")
	case n == 1 && depth < 3:
		g.pick("(")
		for range g.IntN(4) {
			g.gap()
			g.object(depth + 1)
		}
		g.gap()
		g.pick(")")
	case n == 10:
		g.innerTriple(depth, false)
	case n == 11:
		g.innerTriple(depth, true)
	case n < 5:
		g.pick(`"a b. c"`, `'it\'s # no comment'`, `""`, "\"\"\"one.\n<s> <p> <o> .\n}\n@prefix a: <x> .\n\"\"\"", "'''é \"\n.\r\n'''")
		if g.IntN(2) == 0 {
			g.pick("", "", " ", "\n")
			g.pick("@en-GB", "@ar--rtl", "^^a:t", "^^ <t>")
		}
	case n < 7:
		g.pick("1", "-1.5", "1e3", "true", "_:a", "_:g_1")
	default:
		g.name()
	}
}

// innerTriple writes a triple term or a reified triple.
func (g *generator) innerTriple(depth int, reified bool) {
	open, end := "<<(", ")>>"
	if reified {
		open, end = "<<", ">>"
	}
	g.pick(open)
	g.gap()
	g.pick("a:x", "_:a", "[ ]", "<rel>")
	g.gap()
	g.pick("a", "a:p")
	if g.gap(); depth < 3 && g.IntN(3) == 0 {
		g.innerTriple(depth+1, reified && g.IntN(2) == 0)
	} else {
		g.pick("a:x", "[]", "1", `">> |}"`, `"a"@en--ltr`)
	}
	if g.gap(); reified && g.IntN(2) == 0 {
		g.reifier()
	}
	g.pick(end)
}

func (g *generator) reifier() {
	g.pick("~")
	g.gap()
	g.pick("", "a:r", "<r>", "_:r", "[ ]")
	g.gap()
}

func (g *generator) annotations(depth int) {
	for depth < 3 && g.IntN(6) == 0 {
		if g.IntN(2) == 0 {
			g.reifier()
			continue
		}
		g.pick("{|", "{| ", "{|\n")
		g.properties(depth + 1)
		g.pick("|}", ";|}")
		g.gap()
	}
}

func (g *generator) properties(depth int) {
	for more := true; more; {
		g.name()
		for again := true; again; {
			g.gap()
			g.object(depth)
			g.gap()
			g.annotations(depth)
			if again = g.IntN(4) == 0; again {
				g.pick(",")
			}
		}
		if more = g.IntN(3) == 0; more {
			g.pick(";", "; ;")
			g.gap()
		}
	}
}

func (g *generator) triples() {
	if g.IntN(4) == 0 {
		g.pick("_:a", "[]", "[ a a:c ]", "( 1 2 )", "<< a:s a:p 1 ~ >>")
	} else {
		g.name()
	}
	g.gap()
	g.properties(0)
	g.pick(".")
	g.pick("\n", "\n", "\n", "\r\n", "\r", " ")
}

func (g *generator) line() {
	g.pick("<http://e/s>", "_:s", `<http://e/\u00e9>`)
	g.pick(" <http://e/p> ", "\t<urn:p>\t")
	g.pick("<http://e/o>", "_:o", `"a . b"`, `"é\n"@EN`, `"1"^^<http://e/t>`,
		`<<( _:s <a:p> <<(<a:s><a:p>"a"@en--rtl)>> )>>`)
	if g.dialect != NTriples {
		g.pick("", " <http://e/g>", " _:g")
	}
	g.pick(" .", ".")
	g.eol()
}

func (g *generator) document() string {
	if g.dialect.byLine() || g.dialect == Mixed {
		g.pick("", "", "VERSION \"1.2\"\n")
		for range g.IntN(20) {
			g.line()
		}
	}
	if g.dialect.byLine() {
		return g.String()
	}
	g.pick("@prefix a: <http://a/> .\n@prefix b: <http://b/> .\nPREFIX : <http://c/>\n")
	for range g.IntN(20) {
		switch n := g.IntN(8); {
		case n == 0:
			g.pick("@prefix a: <http://a/> .", "@prefix a: <sub/> .", "\uFEFFprefix b:\n<urn:b:>", "@base <x/y> .", "BASE <http://z/>",
				"VERSION\n'1.2'", `@version "1.2" .`)
			g.eol()
		case n < 3 && g.dialect.hasBlocks():
			g.pick("{", "a:g {", "GRAPH <g>\n{", "[] {", "_:g{")
			for g.gap(); g.IntN(4) > 0; {
				g.triples()
			}
			g.pick("}", "a:s a:p a:o }")
			g.eol()
		default:
			g.triples()
		}
	}
	return g.String()
}

// damage changes a few places in text.
func (g *generator) damage(text string) string {
	junk := []string{"", "", " ", "\n", ".", `"`, `"""`, "<", ">", "{", "}", "[", "(", "\\", "\xe9", "#", "@", "<<", ">>", "~", "{|", "|}", "--"}
	for range 1 + g.IntN(3) {
		i := g.IntN(len(text) + 1)
		text = text[:i] + junk[g.IntN(len(junk))] + text[min(len(text), i+g.IntN(3)):]
	}
	return text
}

// checkCuts checks that cutting text into pieces of a size changes nothing.
func checkCuts(t *testing.T, text string, d Dialect, skipping bool, size int) outcome {
	t.Helper()
	want := parseWhole(text, d, skipping)
	check := func(how string, got, want outcome) {
		t.Helper()
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("%s parse of dialect %d in pieces of %d, skipping %v:\n%q\ngot  %q\nwant %q", how, d, size, skipping, text, got, want)
		}
	}
	check("serial", parseSerial(text, d, skipping, size), want)
	check("parallel", parseInBlocks(text, d, skipping, 3, size).renumbered(), want.renumbered())
	return want
}

func TestCutsChangeNothing(t *testing.T) {
	for d := range Mixed + 1 {
		t.Run(fmt.Sprint("dialect", d), func(t *testing.T) {
			for seed := range uint64(150) {
				g := &generator{Rand: rand.New(rand.NewPCG(seed, uint64(d))), dialect: d}
				text, size := g.document(), 1+g.IntN(8<<g.IntN(6))
				if out := checkCuts(t, text, d, seed%2 == 0, size); out.Err != "" || out.Skipped != nil {
					t.Fatalf("%q is valid, but: %s %q", text, out.Err, out.Skipped)
				}
				text = g.damage(text)
				checkCuts(t, text, d, false, size)
				checkCuts(t, text, d, true, size)
			}
		})
	}
}
