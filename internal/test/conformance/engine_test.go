package conformance_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/exec"
	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/test/enginetest"
	"github.com/rdfstore/rdfstore/internal/test/naive"
	"github.com/rdfstore/rdfstore/planner"
	"github.com/rdfstore/rdfstore/rdf"
)

// layout is a way to store quads, none of which may change an answer.
type layout struct {
	BlockKeys, Layers int
	Unfolded          bool // some quads are added and others deleted in the delta only
}

func randomLayout(r *rand.Rand) layout {
	return layout{BlockKeys: []int{2, 3, 5, 1024}[r.IntN(4)], Layers: 1 + r.IntN(3)/2, Unfolded: r.IntN(2) == 0}
}

// fixture builds a plan.Source. Everything is in memory, so an error is a bug.
type fixture struct {
	blobs       *blob.Store
	index       *index.Store
	terms       *dict.Writer
	blanks      map[rdf.Term]ids.ID
	tripleTerms []ids.Quad
}

func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (l layout) source(s naive.Store) plan.Source {
	blobs := blob.NewMemory(1 << 20)
	f := fixture{blobs, index.NewStore(blobs, l.BlockKeys), dict.New(blobs, blobs.Cache()).Writer(), map[rdf.Term]ids.ID{}, nil}
	layers := make([][]ids.Quad, l.Layers)
	for i, q := range s.Quads {
		layers[i%l.Layers] = append(layers[i%l.Layers], ids.Quad{f.id(q.Subject), f.id(q.Predicate), f.id(q.Object), f.id(q.Graph)})
	}
	var graphs []ids.Quad
	for _, name := range s.Graphs {
		g := f.id(name)
		graphs = append(graphs, ids.Quad{g, g, g, ids.None})
	}
	src := plan.Source{Graphs: f.apply(nil, graphs, nil), TripleTerms: f.apply(nil, f.tripleTerms, nil), Stats: new(index.Stats)}
	for _, quads := range layers {
		src.Layers = append(src.Layers, f.set(quads, l.Unfolded))
	}
	if src.Dict = f.terms.View(); !l.Unfolded {
		src.Dict = sure(src.Dict.Flush(context.Background(), blobs.NewBatch()))
	}
	return src
}

func (f *fixture) id(t rdf.Term) ids.ID {
	if t.IsZero() {
		return ids.None
	}
	if parts, ok := t.Triple(); ok {
		found := ids.Parts{f.id(parts[0]), f.id(parts[1]), f.id(parts[2])}
		id := sure(f.terms.InternTriple(found))
		f.tripleTerms = append(f.tripleTerms, found.In(id))
		return id
	}
	if t.Kind() != rdf.KindBlank {
		return sure(f.terms.Intern(termkey.Append(nil, t)))
	}
	if f.blanks[t] == ids.None {
		f.blanks[t] = f.terms.NewBlank()
	}
	return f.blanks[t]
}

func (f *fixture) apply(set *index.Set, add, remove []ids.Quad) *index.Set {
	var changes []index.Change
	for _, q := range remove {
		changes = append(changes, index.Change{Quad: q, Delete: true})
	}
	for _, q := range add {
		changes = append(changes, index.Change{Quad: q})
	}
	set, _, err := set.Apply(f.index, changes)
	return sure(set, err)
}

func (f *fixture) set(quads []ids.Quad, unfolded bool) *index.Set {
	var late, doomed []ids.Quad
	if unfolded {
		late = quads[len(quads)/2:]
		for i, q := range quads {
			other := quads[(i+1)%len(quads)]
			if q[ids.O], q[ids.G] = other[ids.O], other[ids.G]; !slices.Contains(quads, q) {
				doomed = append(doomed, q)
			}
		}
	}
	set := f.apply(nil, slices.Concat(quads[:len(quads)-len(late)], doomed), nil)
	return f.apply(sure(set.Save(context.Background(), f.index, f.blobs.NewBatch())), late, doomed)
}

var joinMethods = []plan.JoinMethod{plan.Auto, plan.Merge, plan.Lookup, plan.Hash, plan.Multiway}

// setting is a way to plan and run a query, none of which may change an answer.
type setting struct {
	plan.Options
	plan.RunOptions
	method plan.JoinMethod // that the thresholds favour
}

func (s setting) String() string {
	return fmt.Sprintf("join method %d, batch size %d, %d workers from %+v, memory %d, analyze %v",
		s.method, s.BatchSize, s.Workers, s.Sharing, s.RunOptions.Memory, s.Analyze)
}

// tinyMemory makes the operators that can spill do so at once.
const tinyMemory = 1 << 10

func randomSetting(r *rand.Rand, method plan.JoinMethod, s naive.Store, tempDir string) setting {
	return setting{
		plan.Options{Thresholds: enginetest.Favouring(method), UnionDefaultGraph: s.UnionDefaultGraph},
		plan.RunOptions{
			BatchSize:    []int{1, 2, 3, 7, 0}[r.IntN(5)],
			Workers:      1 + r.IntN(3),
			Sharing:      plan.Sharing{Sort: r.IntN(4), Hash: r.IntN(6), Decode: r.IntN(4)},
			Memory:       []int64{0, 0, 0, tinyMemory}[r.IntN(4)],
			Analyze:      r.IntN(5) == 0,
			StableBlanks: r.IntN(2) == 0,
			TempDir:      tempDir,
		},
		method,
	}
}

func (s setting) run(q *algebra.Query, src plan.Source) ([][]rdf.Term, error) {
	p, err := planner.Plan(context.Background(), q, src, s.Options)
	if err != nil {
		return nil, err
	}
	return s.runPlan(p, src)
}

func (s setting) runPlan(p *plan.Plan, src plan.Source) (rows [][]rdf.Term, _ error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute) // a hang is a failure
	defer cancel()
	result, err := exec.Run(ctx, p, src, s.RunOptions)
	if err != nil {
		return nil, err
	}
	defer result.Close()
	for result.Next() {
		rows = append(rows, slices.Clone(result.Row()))
	}
	return rows, result.Err()
}

// explain draws the plan of q.
func (s setting) explain(q *algebra.Query, src plan.Source) string {
	p, err := planner.Plan(context.Background(), q, src, s.Options)
	if err != nil {
		return ""
	}
	return drawTree(p.Explain(), "  ")
}

func drawTree(t *plan.Tree, indent string) string {
	text := indent + t.Operator + " " + t.Detail + "\n"
	for _, child := range t.Children {
		text += drawTree(child, indent+"  ")
	}
	return text
}
