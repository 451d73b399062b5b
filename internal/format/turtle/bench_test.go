package turtle

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"
)

type discard struct{}

func (discard) Quad(_, _, _, _ []byte) error { return nil }
func (discard) Commit() error                { return nil }
func (discard) Reset()                       {}

// sampleDocument describes people, in the given dialect's usual style.
func sampleDocument(d Dialect, people int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	var b bytes.Buffer
	if !d.byLine() {
		b.WriteString("@prefix ex: <http://data.example.org/people/> .\n@prefix foaf: <http://xmlns.com/foaf/0.1/> .\n")
	}
	for i := range people {
		bio := "a few words that say who this person is, and where and when they have lived"[:10+random.IntN(60)]
		friend, age := random.IntN(people), random.IntN(100)
		if !d.byLine() {
			fmt.Fprintf(&b, "ex:person%d a foaf:Person ;\n  foaf:bio %q@en ;\n  foaf:age %d ;\n  foaf:knows ex:person%d .\n", i, bio, age, friend)
			continue
		}
		s, end := fmt.Sprintf("<http://data.example.org/people/person%d>", i), " .\n"
		if d == NQuads {
			end = " <http://data.example.org/graphs/people> .\n"
		}
		fmt.Fprintf(&b, "%s <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://xmlns.com/foaf/0.1/Person>%s", s, end)
		fmt.Fprintf(&b, "%s <http://xmlns.com/foaf/0.1/bio> %q@en%s", s, bio, end)
		fmt.Fprintf(&b, "%s <http://xmlns.com/foaf/0.1/age> \"%d\"^^<http://www.w3.org/2001/XMLSchema#integer>%s", s, age, end)
		fmt.Fprintf(&b, "%s <http://xmlns.com/foaf/0.1/knows> <http://data.example.org/people/person%d>%s", s, friend, end)
	}
	return b.Bytes()
}

func BenchmarkParse(b *testing.B) {
	const people = 100_000
	for d, name := range []string{NTriples: "NTriples", NQuads: "NQuads", Turtle: "Turtle"} {
		text := sampleDocument(Dialect(d), people)
		run := func(name string, parse func(*bytes.Reader) error) {
			b.Run(name, func(b *testing.B) {
				b.SetBytes(int64(len(text)))
				b.ReportAllocs()
				for b.Loop() {
					if err := parse(bytes.NewReader(text)); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*people*4), "ns/quad")
			})
		}
		run(name+"/serial", func(r *bytes.Reader) error { return Parse(b.Context(), r, Dialect(d), Options{}, discard{}) })
		run(name+"/parallel", func(r *bytes.Reader) error {
			return ParseParallel(b.Context(), r, Dialect(d), Options{}, runtime.GOMAXPROCS(0), func() Chunk { return discard{} })
		})
	}
}

func TestNoAllocationPerStatement(t *testing.T) {
	for _, d := range []Dialect{NTriples, NQuads, Turtle} {
		text, o := sampleDocument(d, 2000), Options{}
		allocations := testing.AllocsPerRun(2, func() {
			if err := newStream(d, o).feed(newParser(d, &o), text, true, discard{}); err != nil {
				t.Fatal(err)
			}
		})
		if allocations > 50 {
			t.Errorf("dialect %d: %v allocations for 8,000 quads", d, allocations)
		}
	}
}
