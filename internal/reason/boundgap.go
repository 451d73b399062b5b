package reason

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/reason/bounds"
	"github.com/rdfstore/rdfstore/internal/reason/datalog"
	"github.com/rdfstore/rdfstore/internal/reason/direct"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// checkConsistent fails with the reasoner's own error for a graph that has no model or
// is not OWL 2 DL. The reasoner sees only the facts that the bounds point to.
func (b *bounded) checkConsistent() {
	consistent := func(o *direct.Ontology) error { return o.CheckConsistent(b.ctx) }
	i := slices.IndexFunc(b.lower.clashes, func(q ids.Quad) bool { return q[ids.G] == b.graph })
	switch {
	case b.NotDL:
		s, err := readSample(b.ctx, b.snap, b.dict, b.lower.scope, math.MaxInt64)
		b.fail(err)
		b.reason(newTermGraph(b.dict, s.schema, s.examples), nil, consistent)
	case b.Unbounded != "":
	case i >= 0:
		b.withFacts(b.proof(triple(b.lower.clashes[i][:3])), consistent)
	case b.Exact:
		return
	default:
		b.checkDoubts()
		return
	}
	b.fail(errUnbounded)
}

func (b *bounded) checkDoubts() {
	goals := b.contradictions()
	if len(goals) == 0 {
		return
	}
	b.doubts = b.relevant(goals, true)
	consistent := true
	b.withFacts(b.fragment(b.doubts, nil).facts, func(o *direct.Ontology) (err error) {
		consistent, err = o.Consistent(b.ctx)
		return err
	})
	if !consistent { // again without inferred facts, so that the error names asserted ones
		b.withFacts(b.fragment(b.relevant(goals, false), nil).facts, func(o *direct.Ontology) error { return o.CheckConsistent(b.ctx) })
		b.fail(errUnbounded)
	}
}

// contradictions returns those of the upper bound.
func (b *bounded) contradictions() (all []triple) {
	p := newPremises(b.upperBound().hidden, b.dict, b.graph)
	p.each(ids.None, p.id(regime.Clash), func(t triple) { all = append(all, t) })
	b.fail(p.err)
	return all
}

func (b *bounded) open(c closed) (datalog.Work, *datalog.Closure) {
	work := datalog.Work{Terms: c.dict.Writer(), Memory: b.req.memory()}
	closure, err := b.reasoner.open(work.Terms, c.id, nil)
	b.fail(err)
	return work, closure
}

// relevant returns the facts that the upper bound derives some goals from. With
// shortcuts, what the lower bound has counts as a fact.
func (b *bounded) relevant(goals []triple, shortcuts bool) []triple {
	work, closure := b.open(b.upperBound())
	if b.err != nil {
		return nil
	}
	isA, same, thing, clash := b.id(rdfType), b.id(owlSameAs), b.id(owlThing), b.id(regime.Clash)
	// Whatever else made a witness cannot matter to one individual, but may to a contradiction.
	ownWitnesses := b.Local && !slices.ContainsFunc(goals, func(t triple) bool { return t[ids.P] == clash })
	named := map[ids.ID]bool{same: true, thing: true}
	facts, err := closure.Relevant(b.ctx, work, b.upper.snap, b.graph, goals, func(t triple) datalog.Standing {
		name := t[ids.P]
		if name == isA {
			name = t[ids.O]
		}
		if _, known := named[name]; !known {
			named[name] = b.roleOf(name)&statesFacts != 0
		}
		switch {
		case t[ids.S].IsLiteral() && ownWitnesses && t[ids.P] == isA && bounds.IsWitnessOf(b.term(t[ids.S]), b.term(name)):
			return datalog.Assumed
		case shortcuts && named[name] && b.holds(b.lower, t):
			return datalog.Known
		}
		return datalog.Doubtful
	})
	if _, tooLarge := errors.AsType[*errs.LimitError](err); tooLarge && b.ctx.Err() == nil {
		err = errUnbounded // the derivations may be far more than the facts
	}
	b.fail(err)
	return facts
}

// between returns the triples for q that are entailed and not in the lower bound, or nil.
func (b *bounded) between(q *boundedQuery) *index.Set {
	const keptLayers, layerCache = 64, 16 << 20
	layer, known := b.layers[q]
	if known || b.Exact {
		return layer
	}
	var changes []index.Change
	for _, pattern := range q.facts {
		for _, t := range b.confirm(pattern) {
			changes = append(changes, index.Change{Quad: ids.Quad{t[0], t[1], t[2], b.graph}})
		}
	}
	if len(changes) > 0 {
		var err error
		layer, _, err = layer.Apply(index.NewStore(blob.NewMemory(layerCache), 0), changes)
		b.fail(err)
	}
	if len(b.layers) == keptLayers {
		clear(b.layers)
		clear(b.confirmed)
	}
	if b.err == nil {
		b.layers[q] = layer
	}
	return layer
}

// confirm returns the matches of a pattern that only the upper bound has and the reasoner confirms.
func (b *bounded) confirm(pattern rdf.Triple) []triple {
	var key triple
	for i, t := range pattern {
		if t.Kind() == rdf.KindVariable {
			continue
		}
		if key[i] = b.id(t); key[i] == ids.None {
			return nil
		}
	}
	confirmed, known := b.confirmed[key]
	if known {
		return confirmed
	}
	if gap := b.gap(key); len(gap) > 0 {
		confirmed = b.decide(pattern, gap)
	}
	if b.err == nil {
		b.confirmed[key] = confirmed
	}
	return confirmed
}

// gapPerFact is how many triples of a gap cost as much as one fact does the reasoner.
const gapPerFact = 2

// gap returns the matches of a pattern that only the upper bound has.
func (b *bounded) gap(pattern triple) (gap []triple) {
	upper, isType := b.upperBound(), pattern[ids.P] == b.id(rdfType)
	if isType && pattern[ids.O] == ids.None && pattern[ids.S] == ids.None {
		b.each(ids.None, b.kind, func(t triple) {
			if t[ids.S].IsIRI() && role(t[ids.O].Int()).is(mapping.Class) {
				gap = append(gap, b.gap(triple{ids.P: pattern[ids.P], ids.O: t[ids.S]})...)
			}
		})
		return gap
	}
	hasLiterals := b.roleOf(pattern[ids.P]).is(mapping.DataProperty)
	if b.err != nil || b.agree(pattern, hasLiterals) {
		return nil
	}
	b.eachExpanded(upper, pattern, func(t triple) error {
		isWitness := t[ids.S].IsLiteral() || t[ids.O].IsLiteral() && !hasLiterals
		if isWitness || isType && pattern[ids.O] == ids.None && b.roleOf(t[ids.O])&statesFacts == 0 || b.holds(b.lower, t) {
			return nil
		}
		const checkEvery = 1 << 14
		if gap = append(gap, t); len(gap)%checkEvery == 0 {
			b.handOver(len(gap) / gapPerFact)
		}
		return cmp.Or(b.err, context.Cause(b.ctx))
	})
	return gap
}

// agree reports whether counts alone show that the bounds have the same matches of a
// pattern. Witnesses are literals, so they come last.
func (b *bounded) agree(pattern triple, hasLiterals bool) bool {
	own, err := b.lower.visible.Count(ids.Quad{ids.G: b.graph}, 1<<ids.G)
	if b.fail(err); pattern[ids.S] != ids.None || b.lower.names.any() || b.upper.names.any() || own != b.lower.visible.Len() {
		return false
	}
	count := func(inferred *index.Set) int64 {
		from, to := ids.Key{pattern[ids.P], pattern[ids.O]}, ids.Key{pattern[ids.P], pattern[ids.O] + 1}
		if pattern[ids.O] == ids.None && hasLiterals {
			to[1] = ids.Max
		} else if pattern[ids.O] == ids.None {
			to[1] = ids.Literal.Range().Lo
		}
		var c index.Cursor
		c.Reset(inferred.Tree(ids.POS))
		n := -c.Rank(&from)
		n += c.Rank(&to)
		b.fail(c.Err())
		return n
	}
	return count(b.lower.visible) == count(b.upper.visible)
}

// eachExpanded visits the inferred matches of a pattern, those of followers too.
func (b *bounded) eachExpanded(c closed, pattern triple, visit func(triple) error) {
	stored, layers := ids.Quad{pattern[0], pattern[1], pattern[2], c.graph}, []*index.Set{c.visible}
	names := func(stored ids.ID, position int) []ids.ID {
		if pattern[position] != ids.None {
			return pattern[position : position+1]
		} else if !c.names.any() || c.names.thingOf(stored, c.graph) == nil {
			return []ids.ID{stored}
		} else if thing := c.names.thingOf(stored, c.graph); thing.representative == stored {
			return thing.names
		}
		return nil
	}
	mask := index.MaskOf(ids.Quad{pattern[0], pattern[1], pattern[2]})
	if !c.id.union {
		mask |= 1 << ids.G
	}
	if c.names.any() {
		layers = append(layers, c.asserted)
		for i, name := range pattern {
			if thing := c.names.thingOf(name, c.graph); thing != nil {
				stored[i] = thing.representative
			}
		}
	}
	for _, layer := range layers {
		b.fail(layer.Match(stored, mask, func(q ids.Quad) (err error) {
			for _, subject := range names(q[ids.S], ids.S) {
				for _, object := range names(q[ids.O], ids.O) {
					if err = cmp.Or(b.err, visit(triple{subject, q[ids.P], object})); err != nil {
						return err
					}
				}
			}
			return nil
		}))
	}
}

// decide returns those matches of a pattern in gap that are entailed.
func (b *bounded) decide(pattern rdf.Triple, gap []triple) (confirmed []triple) {
	f := b.fragment(slices.Concat(b.doubts, b.relevant(gap, true)), gap)
	isType := pattern[ids.P] == rdfType
	question := rdf.Triple{rdf.Var("s"), pattern[ids.P], rdf.Var("o")}
	if isType && pattern[ids.O].Kind() != rdf.KindVariable {
		question[ids.O] = pattern[ids.O]
	}
	entailed := map[triple]bool{}
	b.withFacts(f.facts, func(o *direct.Ontology) error {
		solutions, err := o.Match(b.ctx, []rdf.Triple{question})
		for _, row := range solutions.Rows {
			t := gap[0]
			for i, v := range solutions.Variables {
				t[slices.Index(question[:], v)] = b.id(row[i])
			}
			entailed[t] = true
		}
		return err
	})
	for _, t := range gap {
		if like, found := f.counterpart(t); found && entailed[like] {
			confirmed = append(confirmed, t)
		}
	}
	return confirmed
}
