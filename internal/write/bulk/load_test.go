package bulk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// open returns a store that is verified and closed when the test ends.
func open(t *testing.T) *storage.Engine {
	e, err := storage.OpenMemory(storage.Options{BlockKeys: 100})
	check(t, err)
	t.Cleanup(func() { check(t, errors.Join(e.Verify(context.Background()), e.Close())) })
	return e
}

func loadTexts(ctx context.Context, e *storage.Engine, o Options, texts ...string) (report Report, err error) {
	var docs []*input.Document
	for _, text := range texts {
		docs = append(docs, input.Reader(strings.NewReader(text), input.Options{Format: input.NQuads}))
	}
	err = e.Write(ctx, func(txn *storage.Txn) error {
		report, err = Documents(ctx, txn, docs, o)
		return err
	})
	return report, err
}

// contents returns the quads of e, with each blank node labelled by its number.
func contents(t *testing.T, e *storage.Engine) map[[4]rdf.Term]ids.Quad {
	s, err := e.Acquire()
	check(t, err)
	defer s.Release()
	quads := map[[4]rdf.Term]ids.Quad{}
	check(t, s.Layer(storage.Asserted).Match(ids.Quad{}, 0, func(q ids.Quad) (err error) {
		var terms [4]rdf.Term
		for i, id := range q {
			if terms[i], err = s.Dict().Term(id); err != nil {
				return err
			}
			terms[i] = nested.Map(terms[i], func(leaf rdf.Term) rdf.Term {
				if _, number, _ := strings.Cut(leaf.Value(), "n"); leaf.Kind() == rdf.KindBlank {
					return rdf.Blank(number)
				}
				return leaf
			})
		}
		quads[terms] = q
		return nil
	}))
	return quads
}

// model makes random documents and keeps the quads that loading them must give.
type model struct {
	rng    *rand.Rand
	quads  map[[4]rdf.Term]bool
	blanks int
}

func newModel(seed uint64) *model {
	return &model{rng: rand.New(rand.NewPCG(seed, 0)), quads: map[[4]rdf.Term]bool{}}
}

// padding spreads a few thousand statements over several of the parser's chunks.
var padding = " # " + strings.Repeat("-", 400) + "\n"

func (m *model) document(statements int) string {
	var text strings.Builder
	nodes := map[rdf.Term]rdf.Term{}
	node := func(term rdf.Term) rdf.Term {
		if term.Kind() == rdf.KindBlank && nodes[term].IsZero() {
			m.blanks++
			nodes[term] = rdf.Blank(fmt.Sprint(m.blanks))
		}
		return cmp.Or(nodes[term], term)
	}
	var q [4]rdf.Term
	for i := range statements {
		for position, kinds := range [4]int{2, 1, 7, 2} {
			if i == 0 || m.rng.IntN(3) == 0 {
				q[position] = m.term(kinds, [4]int{3000, 5, 3000, 40}[position])
			}
		}
		if m.rng.IntN(4) == 0 {
			q[ids.G] = rdf.Term{}
		}
		stored := q
		for position, term := range q {
			if !term.IsZero() {
				text.WriteString(term.String() + " ")
			}
			stored[position] = nested.Map(term, node)
		}
		text.WriteString("." + padding)
		m.quads[stored] = true
	}
	return text.String()
}

func (m *model) term(kinds, values int) rdf.Term {
	n := m.rng.IntN(values)
	switch m.rng.IntN(kinds) {
	case 0:
		return rdf.IRI(fmt.Sprint("http://example.org/", n))
	case 1:
		return rdf.Blank(fmt.Sprint("b", n))
	case 2:
		return rdf.Integer(int64(n - 1000))
	case 3:
		return rdf.Literal(fmt.Sprint("0", n), rdf.Integer(0).Datatype())
	case 4:
		return rdf.LangString(fmt.Sprint(n), "en")
	case 5:
		return rdf.TripleTerm(m.term(2, 30), m.term(1, 2), m.term(kinds, 30))
	}
	return rdf.String(strings.Repeat("ab", n%50*(n%53)))
}

func (m *model) compare(t *testing.T, e *storage.Engine) {
	t.Helper()
	if !maps.EqualFunc(contents(t, e), m.quads, func(ids.Quad, bool) bool { return true }) {
		t.Fatalf("the store's %d quads are not the model's %d", len(contents(t, e)), len(m.quads))
	}
}

func TestLoadsAgainstMap(t *testing.T) {
	var first map[[4]rdf.Term]ids.Quad
	for _, memory := range []int64{0, 1, 1 << 20} {
		e, m, o := open(t), newModel(1), Options{Memory: memory, TempDir: t.TempDir()}
		for _, sizes := range [][]int{{3}, {9000, 0, 20}, {500, 500}, {0}, {6000}} {
			want := Report{Documents: len(sizes), Added: -int64(len(m.quads))}
			var texts []string
			for _, size := range sizes {
				texts, want.Read = append(texts, m.document(size)), want.Read+int64(size)
			}
			want.Added += int64(len(m.quads))
			if got, err := loadTexts(t.Context(), e, o, texts...); err != nil || got != want {
				t.Fatalf("in %d bytes: %+v, %v; want %+v", memory, got, err, want)
			}
			m.compare(t, e)
		}
		if first == nil {
			first = contents(t, e)
		} else if !maps.Equal(first, contents(t, e)) {
			t.Errorf("a budget of %d bytes changed the IDs", memory)
		}
	}
}

func TestFailedLoadChangesNothing(t *testing.T) {
	e, m, dir := open(t), newModel(2), t.TempDir()
	_, err := loadTexts(t.Context(), e, Options{}, m.document(5000))
	check(t, err)
	before, err := e.Stats()
	check(t, err)
	text := newModel(3).document(7000)

	var syntaxError *errs.SyntaxError
	if _, err = loadTexts(t.Context(), e, Options{Memory: 1, TempDir: dir}, text, "<urn:a> ."); !errors.As(err, &syntaxError) {
		t.Errorf("a broken second document: %v", err)
	}
	for _, indexing := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err = loadTexts(ctx, e, Options{Memory: 1 << 20, TempDir: dir, Progress: func(p Progress) {
			if p.Indexing == indexing {
				cancel()
			}
		}}, text)
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled with Indexing %v: %v", indexing, err)
		}
	}

	m.compare(t, e)
	after, err := e.Stats()
	check(t, err)
	if left, _ := os.ReadDir(dir); len(left) > 0 || after.Terms != before.Terms {
		t.Errorf("left %v and %d terms", left, after.Terms-before.Terms)
	}
	_, err = loadTexts(t.Context(), e, Options{}, m.document(5000))
	check(t, err)
	m.compare(t, e)
}

func TestProgress(t *testing.T) {
	dir, size := t.TempDir(), int64(0)
	for _, name := range []string{"a.nq", "b.nq"} {
		text := newModel(4).document(3000)
		check(t, os.WriteFile(dir+"/"+name, []byte(text), 0o600))
		size += int64(len(text))
	}
	docs, err := input.Files([]string{dir}, input.Options{})
	check(t, err)
	var seen []Progress
	check(t, open(t).Write(t.Context(), func(txn *storage.Txn) error {
		_, err := Documents(t.Context(), txn, docs, Options{Progress: func(p Progress) { seen = append(seen, p) }})
		return err
	}))
	last := Progress{Document: docs[1].Name(), Bytes: size, TotalBytes: size, Quads: 6000, Indexing: true}
	if len(seen) < 4 || seen[len(seen)-1] != last || !slices.IsSortedFunc(seen, func(a, b Progress) int { return int(a.Bytes - b.Bytes) }) {
		t.Errorf("got %+v, want it to rise to %+v", seen, last)
	}
}

func TestHugeTerms(t *testing.T) {
	e, huge := open(t), strings.Repeat("0123456789", 2<<20)
	for _, memory := range []int64{0, 1} {
		_, err := loadTexts(t.Context(), e, Options{Memory: memory}, `<urn:s> <urn:p> "`+huge+`" .`)
		check(t, err)
		got := contents(t, e)
		if _, ok := got[[4]rdf.Term{rdf.IRI("urn:s"), rdf.IRI("urn:p"), rdf.String(huge)}]; !ok || len(got) != 1 {
			t.Errorf("in %d bytes: %d quads, and the huge one: %v", memory, len(got), ok)
		}
	}
}

func TestTinyLoadIsOneLogRecordAndLittleMemory(t *testing.T) {
	e, m := open(t), newModel(5)
	// A store's first triple term swaps the root, so let that be over.
	_, err := loadTexts(t.Context(), e, Options{}, m.document(100))
	check(t, err)
	earlier, err := e.Stats()
	check(t, err)
	const loads = 50
	least := ^uint64(0) // the parser's pooled buffers come and go with the collector
	for range loads {
		text := m.document(2)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := loadTexts(t.Context(), e, Options{}, text)
		runtime.ReadMemStats(&after)
		check(t, err)
		least = min(least, after.TotalAlloc-before.TotalAlloc)
	}
	stats, err := e.Stats()
	check(t, err)
	if records := stats.LogRecords - earlier.LogRecords; records != loads || least > 256<<10 {
		t.Errorf("%d loads made %d log records and allocated %d bytes each", loads, records, least)
	}
	m.compare(t, e)
}
