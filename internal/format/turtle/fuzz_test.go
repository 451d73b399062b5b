package turtle

import (
	"math/rand/v2"
	"testing"

	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

func FuzzNTriples(f *testing.F) { fuzzDialect(f, NTriples) }
func FuzzNQuads(f *testing.F)   { fuzzDialect(f, NQuads) }
func FuzzTurtle(f *testing.F)   { fuzzDialect(f, Turtle) }

// FuzzTriG also covers Mixed, which is TriG with a fast path.
func FuzzTriG(f *testing.F) { fuzzDialect(f, TriG, Mixed) }

// fuzzDialect checks that any text gives the same outcome however it is cut, and
// only valid quads.
func fuzzDialect(f *testing.F, dialects ...Dialect) {
	for _, d := range dialects {
		for seed := range uint64(8) {
			g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), dialect: d}
			text := g.document()
			f.Add(text[:min(len(text), 400)], uint8(seed*9), seed%2 == 0)
		}
	}
	f.Add("VERSION \"1.2\"\n_:a <a:p> <<( _:b <a:p> <<(<a:s><a:p>\"a\"@en--ltr)>> )>> .\n", uint8(3), true)
	f.Add("@version '1.2'. << [] a << _:a a 1 >> ~ _:r >> a [] ~ {| a <<( [] a [] )>> ~ <r> ; |} {| a () |} ~ .", uint8(3), true)
	f.Fuzz(func(t *testing.T, text string, size uint8, skipping bool) {
		for _, d := range dialects {
			checkCuts(t, text, d, skipping, 1+int(size)+len(text)/64)
			o := new(outcome).options(d, true)
			_ = newStream(d, o).feed(newParser(d, &o), []byte(text), true, SinkFunc(func(s, p, o, g []byte) error {
				term := func(key []byte) rdf.Term { return termkey.Term(string(key)) }
				q := rdf.Quad{Subject: term(s), Predicate: term(p), Object: term(o), Graph: term(g)}
				if err := q.Validate(); err != nil {
					t.Errorf("%q gives %v: %v", text, q, err)
				}
				return nil
			}))
		}
	})
}
