package university

import (
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// generator writes N-Triples straight into text, as it must outrun any loader.
type generator struct {
	seed    uint64
	random  *rand.Rand
	text    []byte
	subject []byte // with the space after it
	census  Census
}

// entity is a thing of some kind in a department, such as its third course.
type entity struct {
	department string // its IRI
	kind       string // with a leading slash; empty for the department itself
	number     int
}

func (e entity) append(dst []byte) []byte {
	dst = append(append(dst, '<'), e.department...)
	if e.kind != "" {
		dst = strconv.AppendInt(append(dst, e.kind...), int64(e.number), 10)
	}
	return append(dst, '>')
}

// between returns a number from low to high, both included.
func (g *generator) between(low, high int) int { return low + g.random.IntN(high-low+1) }

// skewed returns a number below n, small ones more often.
func (g *generator) skewed(n int) int { return g.random.IntN(1 + g.random.IntN(n)) }

// several calls f with count different numbers below n.
func (g *generator) several(count, n int, f func(int)) {
	at := g.random.IntN(n)
	for range count {
		f(at)
		at = (at + 1 + g.random.IntN(n/count)) % n
	}
}

func (g *generator) about(e entity) { g.subject = append(e.append(g.subject[:0]), ' ') }

func (g *generator) describe(e entity, class string) {
	g.about(e)
	g.text = append(append(g.text, g.subject...), "<"+vocab.RDFType+"> <"+Namespace...)
	g.text = append(g.text, class...)
	g.end(">")
}

func (g *generator) start(property string) {
	g.text = append(append(g.text, g.subject...), "<"+Namespace...)
	g.text = append(append(g.text, property...), "> "...)
}

func (g *generator) end(last string) {
	g.text = append(append(g.text, last...), " .\n"...)
	g.census.Triples++
}

func (g *generator) link(property string, object entity) {
	g.start(property)
	g.text = object.append(g.text)
	g.end("")
}

// label writes a string that has a number in its middle.
func (g *generator) label(property, before string, n int, after string) {
	g.start(property)
	g.text = append(append(g.text, '"'), before...)
	g.text = append(strconv.AppendInt(g.text, int64(n), 10), after...)
	g.end(`"`)
}

func (g *generator) integer(property string, n int) {
	g.start(property)
	g.text = strconv.AppendInt(append(g.text, '"'), int64(n), 10)
	g.end(`"^^<` + vocab.XSDInteger + ">")
}

func (g *generator) date(property string, year int) {
	month, day := byte(g.between(1, 12)), byte(g.between(1, 28))
	g.start(property)
	g.text = strconv.AppendInt(append(g.text, '"'), int64(year), 10)
	g.text = append(g.text, '-', '0'+month/10, '0'+month%10, '-', '0'+day/10, '0'+day%10)
	g.end(`"^^<` + vocab.XSDDate + ">")
}

var (
	syllables = strings.Fields("ba ce di fo gu ha je ki lo mu na pe qui ro su ta ve wi xo yu zan bel cor dun")
	words     = strings.Fields(`adaptive algebra alpine archive basalt boundary canal carbon census circuit
		climate coastal colour crystal dialect drift economy enzyme erosion estuary fibre folklore fossil
		glacier grammar harvest kernel lattice ledger lichen magnetic memory migration mineral network
		optics orbit pigment plasma pollen prairie protein quantum rhythm river signal soil sparse
		spectrum symmetry textile thermal tidal topology trade urban vaccine valley verse voltage`)
)

// name writes a made-up name of two words.
func (g *generator) name() {
	g.start("name")
	for _, before := range []byte{'"', ' '} {
		g.text = append(g.text, before)
		initial := len(g.text)
		for range g.between(2, 3) {
			g.text = append(g.text, syllables[g.random.IntN(len(syllables))]...)
		}
		g.text[initial] -= 'a' - 'A'
	}
	g.end(`"`)
}

// phrase writes a string of random words.
func (g *generator) phrase(property string, count int, suffix string) {
	g.start(property)
	before := byte('"')
	for range count {
		g.text = append(append(g.text, before), words[g.random.IntN(len(words))]...)
		before = ' '
	}
	g.text = append(g.text, '"')
	g.end(suffix)
}
