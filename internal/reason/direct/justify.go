package direct

import (
	"context"
	"slices"
	"time"

	"github.com/rdfstore/rdfstore/internal/reason/dl"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/rdf"
)

// Why returns the triples of a minimal set of axioms that entail t, and whether
// the ontology entails it at all. A tautology needs none. Blank nodes are names.
// The ontology must be consistent.
func (o *Ontology) Why(ctx context.Context, t rdf.Triple) (_ []rdf.Triple, entailed bool, _ error) {
	g := o.Graph
	if g.Has(mapping.Triple{S: g.Lookup(t[0]), P: g.Lookup(t[1]), O: g.Lookup(t[2])}) {
		return []rdf.Triple{t}, true, nil
	}
	if s, err := o.Match(ctx, []rdf.Triple{t}); len(s.Rows) == 0 || err != nil {
		return nil, false, err
	}
	p, err := mapping.MapPattern(ctx, mapping.NewGraph(t), mapping.Options{Known: o.Kind})
	if err != nil {
		return nil, false, err
	}
	if len(p.Axioms) == 0 {
		return o.firstUse(g.Lookup(t[0])), len(p.Declarations) > 0, nil
	}
	goal := o.Vocabulary.Copy(p.Vocabulary, p.Axioms[0])
	s := o.newSearch(ctx, func(ctx context.Context, s subset) (bool, error) {
		goal := s.vocabulary.Copy(o.Vocabulary, goal)
		r, err := s.reasoner(ctx)
		if err != nil {
			return false, err
		}
		return r.Entails(ctx, goal)
	})
	if err := s.around(goal, s.best); err != nil {
		return nil, false, err
	}
	return o.Support(s.result()...), true, nil
}

// firstUse returns what stands in for the declaration of n: a triple that uses it.
func (o *Ontology) firstUse(n mapping.Node) []rdf.Triple {
	triples := o.Graph.Triples()
	if i := slices.IndexFunc(triples, func(t mapping.Triple) bool { return t.S == n || t.P == n || t.O == n }); i >= 0 && !o.IsReserved(n) {
		return []rdf.Triple{o.Graph.Terms(triples[i])}
	}
	return nil
}

// subset is some of an ontology's axioms, in a vocabulary of their own.
type subset struct {
	vocabulary *owl.Vocabulary
	axioms     []owl.Axiom
	memory     int64
}

func (s subset) reasoner(ctx context.Context) (*dl.Reasoner, error) {
	return dl.New(ctx, s.vocabulary, s.axioms, dl.Options{Memory: s.memory})
}

// property is something that is true of the whole ontology, and of every superset
// of a subset that has it.
type property func(context.Context, subset) (bool, error)

// blameTime bounds the search for the cause of an error, which is reported anyway.
const blameTime = 10 * time.Second

// culprits returns a minimal set of axioms that has a property. If time or memory
// ends first, it returns the smallest set found by then.
func (o *Ontology) culprits(ctx context.Context, has property) []int {
	ctx, cancel := context.WithTimeout(ctx, blameTime)
	defer cancel()
	s := o.newSearch(ctx, has)
	// The last axiom of the shortest prefix is needed, and the others lie around it.
	all, short, long := s.best, -1, len(s.best)
	for long-short > 1 {
		middle := min((short+long)/2, 2*short+64)
		if found, err := s.test(all[:middle]); err != nil {
			return s.result()
		} else if found {
			long = middle
		} else {
			short = middle
		}
	}
	if long == 0 {
		return s.neededDefinitions()
	}
	_ = s.around(o.Axioms[all[long-1]], all[:long]) // on an error, the best set so far will do
	return s.result()
}

// search looks for a minimal set of axioms with a property, by asking a new
// reasoner about each candidate set.
type search struct {
	*Ontology
	ctx context.Context
	has property
	// definitions are in every set: without its definition, a datatype would mean
	// something else, and not just less.
	definitions []int
	best        []int // the smallest set known to have the property
	tests       int
}

func (o *Ontology) newSearch(ctx context.Context, has property) *search {
	s := &search{Ontology: o, ctx: ctx, has: has}
	var assertions []int
	for i, a := range o.Axioms {
		if _, ok := a.(owl.DatatypeDefinition); ok {
			s.definitions = append(s.definitions, i)
		} else if owl.IsAssertion(a) {
			assertions = append(assertions, i)
		} else {
			s.best = append(s.best, i)
		}
	}
	s.best = append(s.best, assertions...)
	return s
}

func (s *search) test(axioms []int) (bool, error) {
	if s.ctx.Err() != nil {
		return false, context.Cause(s.ctx)
	}
	if s.tests++; s.options.Progress != nil {
		s.options.Progress(dl.Progress{Step: "explaining", Done: s.tests})
	}
	candidate := subset{vocabulary: owl.NewVocabulary(), memory: s.options.Memory}
	for _, i := range slices.Concat(s.definitions, axioms) {
		candidate.axioms = append(candidate.axioms, candidate.vocabulary.Copy(s.Vocabulary, s.Axioms[i]))
	}
	found, err := s.has(s.ctx, candidate)
	if found && err == nil && len(axioms) < len(s.best) {
		s.best = slices.Clone(axioms)
	}
	return found, err
}

// around minimises candidates, which have the property. It tries those nearest to
// an axiom first, so that a large ontology costs little more than a small one.
func (s *search) around(seed owl.Axiom, candidates []int) error {
	candidates = s.nearestFirst(seed, candidates)
	for n := 0; n < len(candidates); n = max(2*n, 16) {
		if found, err := s.test(candidates[:n]); err != nil {
			return err
		} else if found {
			candidates = candidates[:n]
		}
	}
	minimal, err := s.quickXplain(nil, candidates, false)
	if err == nil {
		s.best = minimal
	}
	return err
}

// quickXplain returns a minimal part of candidates that has the property together
// with kept (Junker, 2004). It need test kept alone only if that has grown.
func (s *search) quickXplain(kept, candidates []int, grown bool) ([]int, error) {
	if grown {
		if found, err := s.test(kept); found || err != nil {
			return nil, err
		}
	}
	if len(candidates) <= 1 {
		return candidates, nil
	}
	near, far := candidates[:len(candidates)/2], candidates[len(candidates)/2:]
	far, err := s.quickXplain(slices.Concat(kept, near), far, true)
	if err != nil {
		return nil, err
	}
	near, err = s.quickXplain(slices.Concat(kept, far), near, len(far) > 0)
	return slices.Concat(near, far), err
}

// nearestFirst orders axioms by their distance from seed, where axioms that share
// a name are neighbours. Only an individual leads to an assertion: a class or a
// property would lead to most of them at once.
func (s *search) nearestFirst(seed owl.Axiom, axioms []int) (ordered []int) {
	users := map[owl.Part][]int{}
	var current int
	index := s.Vocabulary.NewWalker(func(p owl.Part) {
		if p.Sort == owl.IndividualSort || !owl.IsAssertion(s.Axioms[current]) {
			users[p] = append(users[p], current)
		}
	})
	for _, current = range axioms {
		index.Walk(s.Axioms[current])
	}
	placed := make([]bool, len(s.Axioms))
	place := func(axioms []int) {
		for _, i := range axioms {
			if !placed[i] {
				placed[i], ordered = true, append(ordered, i)
			}
		}
	}
	spread := s.Vocabulary.NewWalker(func(p owl.Part) {
		place(users[p])
		delete(users, p)
	})
	spread.Walk(seed)
	for i := 0; i < len(ordered); i++ {
		spread.Walk(s.Axioms[ordered[i]])
	}
	place(axioms)
	return ordered
}

// result returns the best set, with the definitions of the datatypes that it uses.
func (s *search) result() []int {
	axioms, defining := slices.Clone(s.best), map[owl.Part]int{}
	for _, i := range s.definitions {
		definition, _ := s.Axioms[i].(owl.DatatypeDefinition)
		defining[owl.Part{Sort: owl.DataRangeSort, N: uint32(definition.Datatype)}] = i
	}
	w := s.Vocabulary.NewWalker(func(p owl.Part) {
		if i, ok := defining[p]; ok {
			axioms = append(axioms, i)
			delete(defining, p)
		}
	})
	for i := 0; i < len(axioms); i++ {
		w.Walk(s.Axioms[axioms[i]])
	}
	return axioms
}

// neededDefinitions minimises the definitions, when they alone have the property.
func (s *search) neededDefinitions() []int {
	s.best, s.definitions = s.definitions, nil
	if minimal, err := s.quickXplain(nil, s.best, false); err == nil {
		return minimal
	}
	return s.best
}
