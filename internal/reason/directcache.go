package reason

import (
	"context"
	"errors"
	"slices"
	"sync"
	"weak"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/direct"
	"github.com/rdfstore/rdfstore/internal/reason/dl"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// keptOntologies is how many scopes keep their reasoner between queries.
const keptOntologies = 4

// ontologies keeps the ontologies that were asked about last.
type ontologies struct {
	mu     sync.Mutex
	recent []*keptOntology // the latest first
}

// keptOntology is the ontology of a scope as it was when last asked about. A write
// costs it nothing: the next query sees whether its triples have changed.
type keptOntology struct {
	scope Scope
	turn  chan struct{} // holds a value while one query has the fields below

	asserted weak.Pointer[index.Set] // that it was read from
	imports  []*Import
	memory   int64
	source   *source
	ontology *direct.Ontology
	progress func(dl.Progress) // of the query whose turn it is
}

func (c *ontologies) of(scope Scope) *keptOntology {
	c.mu.Lock()
	defer c.mu.Unlock()
	k := &keptOntology{scope: scope, turn: make(chan struct{}, 1)}
	if i := slices.IndexFunc(c.recent, func(k *keptOntology) bool {
		return k.scope.All == scope.All && slices.Equal(k.scope.Graphs, scope.Graphs)
	}); i >= 0 {
		k = c.recent[i]
		c.recent = slices.Delete(c.recent, i, i+1)
	}
	c.recent = slices.Insert(c.recent, 0, k)
	c.recent = slices.Delete(c.recent, min(len(c.recent), keptOntologies), len(c.recent))
	return k
}

func (c *ontologies) forget() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent = nil
}

// withOntology calls use with the ontology of a scope, which nothing else uses
// meanwhile. Its errors, and those of use, are made to name quads.
func (r *Reasoner) withOntology(ctx context.Context, snap *storage.Snapshot, req *Request, scope Scope, use func(*keptOntology) error) error {
	k := r.ontologies.of(scope)
	select {
	case k.turn <- struct{}{}:
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	keep := false // a panic may leave the reasoner half changed
	defer func() {
		if k.progress = nil; !keep {
			k.ontology = nil
		}
		<-k.turn
	}()
	k.progress = req.Direct.Progress
	err := k.refresh(ctx, snap, req)
	if err == nil {
		err = use(k)
	}
	// What queries have added to a reasoner must not use up the memory of later ones.
	keep = k.ontology != nil && !k.ontology.IsOvergrown() && !errors.As(err, new(*errs.LimitError))
	return typed(err, k.source.placer(snap))
}

// refresh makes the ontology true of snap.
func (k *keptOntology) refresh(ctx context.Context, snap *storage.Snapshot, req *Request) error {
	asserted := weak.Make(snap.Layer(storage.Asserted))
	if k.memory != req.memory() {
		k.ontology = nil
	}
	if k.ontology != nil && k.asserted == asserted && slices.Equal(k.imports, req.Direct.Imports) {
		return nil
	}
	earlier := k.ontology
	s, err := readSource(ctx, snap, req, k.scope)
	k.source, k.ontology = s, nil
	if err != nil {
		return err
	}
	if earlier != nil && earlier.Graph.Equal(s.graph) {
		k.ontology, s.graph = earlier, earlier.Graph
	} else if k.ontology, err = direct.Open(ctx, s.graph, direct.Options{Memory: req.memory(), Progress: k.report}); err != nil {
		return err
	}
	k.asserted, k.imports, k.memory = asserted, req.Direct.Imports, req.memory()
	return nil
}

func (k *keptOntology) report(p dl.Progress) {
	if k.progress != nil {
		k.progress(p)
	}
}
