package dl

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/internal/test/w3c"
	"github.com/rdfstore/rdfstore/rdfio"
)

// corpus is the published ontologies of the benchmark data, with their files.
var corpus = []struct {
	name     string
	files    []string
	expected bool // other reasoners' answers are at hand
}{
	{"pizza", []string{"owl/pizza.rdf"}, true},
	{"wine", []string{"owl/wine.ttl"}, true},
	{"so", []string{"owl/so.rdf.zst"}, true},
	{"family", []string{"owl/family.rdf"}, true},
	{"owl2bench-tbox", []string{"owl/owl2bench-tbox.rdf"}, true},
	{"lubm-1", []string{"lubm/univ-bench.owl", "lubm/lubm-1.nt.zst"}, true},
	{"sio", []string{"owl/sio.rdf.zst"}, false},
	{"ro", []string{"owl/ro.rdf.zst"}, false},
	{"owl2bench-1", []string{"owl/owl2bench-dl-1.rdf.zst"}, false},
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readOntology(t testing.TB, files ...string) *mapping.Ontology {
	g := mapping.NewGraph()
	for _, file := range files {
		for quad, err := range rdfio.ReadFile(t.Context(), filepath.Join(w3c.BenchDir(t), file), rdfio.ReadOptions{}) {
			must(t, err)
			g.AddTerms(quad.Triple())
		}
	}
	o, err := mapping.Map(t.Context(), g, mapping.Options{})
	must(t, err)
	return o
}

// manySiblings returns the members of the family ontology who have four stated
// siblings. One axiom says that all its people differ, so they are instances of
// PersonWithManySibling. Konclude, which made the expected types, lists one of
// the 60, though it finds the ontology inconsistent with the opposite.
func manySiblings(o *mapping.Ontology) (pairs []string) {
	const family = "http://www.co-ode.org/roberts/family-tree.owl#"
	siblings := map[owl.Individual][]owl.Individual{}
	for _, axiom := range o.Axioms {
		if a, ok := axiom.(owl.ObjectPropertyAssertion); ok {
			switch o.Vocabulary.ObjectPropertyName(a.Property).Value() {
			case family + "hasSister", family + "hasBrother", family + "sisterOf", family + "brotherOf":
				siblings[a.Subject], siblings[a.Object] = append(siblings[a.Subject], a.Object), append(siblings[a.Object], a.Subject)
			}
		}
	}
	for i, others := range siblings {
		if slices.Sort(others); len(slices.Compact(others)) >= 4 {
			pairs = append(pairs, o.Vocabulary.IndividualName(i).Value()+"\t"+family+"PersonWithManySibling\n")
		}
	}
	return pairs
}

func expectPairs(t *testing.T, name string, got []string, alsoWanted ...string) {
	t.Helper()
	file, err := os.Open(filepath.Join(w3c.BenchDir(t), "owl", "expected", name+".tsv.zst"))
	must(t, err)
	defer file.Close()
	decoder, err := zstd.NewReader(file)
	must(t, err)
	defer decoder.Close()
	text, err := io.ReadAll(decoder)
	must(t, err)
	want := slices.AppendSeq(alsoWanted, strings.Lines(string(text)))
	slices.Sort(want)
	slices.Sort(got)
	for _, side := range []struct {
		fault     string
		of, other []string
	}{{"missing", want, got}, {"extra", got, want}} {
		odd := slices.DeleteFunc(slices.Clone(side.of), func(pair string) bool {
			_, found := slices.BinarySearch(side.other, pair)
			return found
		})
		if len(odd) > 0 {
			t.Errorf("%s: %d %s pairs, such as %q", name, len(odd), side.fault, odd[0])
		}
	}
}

func TestPublishedOntologies(t *testing.T) {
	for _, c := range corpus {
		if !c.expected {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			o := readOntology(t, c.files...)
			v := o.Vocabulary
			r, err := New(t.Context(), v, o.Axioms, Options{})
			must(t, err)
			h, err := r.Classes(t.Context())
			must(t, err)
			must(t, r.Realize(t.Context()))
			name := func(c owl.Class) string { return v.Expression(c).Name.Value() }
			var subclasses, types []string
			for _, sub := range h.Members()[2:] {
				supers := h.Supers(sub)
				if h.Subsumes(owl.Nothing, sub) {
					supers = []owl.Class{owl.Nothing}
				}
				for _, super := range supers {
					if super != sub && super != owl.Thing {
						subclasses = append(subclasses, name(sub)+"\t"+name(super)+"\n")
					}
				}
				instances, err := r.Instances(t.Context(), sub)
				must(t, err)
				for _, i := range instances {
					if !v.IsAnonymous(i) {
						types = append(types, v.IndividualName(i).Value()+"\t"+name(sub)+"\n")
					}
				}
			}
			expectPairs(t, c.name+".subclasses", subclasses)
			expectPairs(t, c.name+".types", types, manySiblings(o)...)
		})
	}
}

func BenchmarkPublishedOntologies(b *testing.B) {
	for _, c := range corpus {
		for _, step := range []struct {
			name string
			run  func(r *Reasoner) error
		}{
			{"consistency", func(r *Reasoner) error { _, err := r.Consistent(b.Context()); return err }},
			{"classes", func(r *Reasoner) error { _, err := r.Classes(b.Context()); return err }},
			{"types", func(r *Reasoner) error { return r.Realize(b.Context()) }},
			{"properties", func(r *Reasoner) error { _, err := r.ObjectProperties(b.Context()); return err }},
		} {
			b.Run(c.name+"/"+step.name, func(b *testing.B) {
				o := readOntology(b, c.files...)
				for b.Loop() {
					r, err := New(b.Context(), o.Vocabulary, o.Axioms, Options{})
					must(b, err)
					must(b, step.run(r))
				}
			})
		}
	}
}
