package planner

import (
	"weak"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// unknownRows stands in where nothing is known.
const unknownRows = 1000

// countQuads returns how many quads match a pattern that is None where it is free.
func countQuads(src plan.Source, pattern ids.Quad) (total int64, _ error) {
	mask := index.MaskOf(pattern)
	for _, layer := range src.Layers {
		n, err := layer.Count(pattern, mask)
		if err != nil {
			return 0, err
		}
		total += n
	}
	return total, nil
}

func (p *planner) count(pattern ids.Quad) int64 {
	n, ok := p.counts[pattern]
	if !ok {
		var err error
		n, err = countQuads(p.src, pattern)
		p.fail(err)
		p.counts[pattern] = n
		p.plan.Counts = append(p.plan.Counts, plan.Count{Pattern: pattern, Rows: n})
	}
	return n
}

func (p *planner) distinct(order ids.Order, first ids.ID) float64 {
	n, err := p.src.Stats.Distinct(p.src.Layers, order, first)
	p.fail(err)
	return max(n, 1)
}

// domain estimates how many values a position takes among the triples of a
// predicate, or among all if it is None.
func (p *planner) domain(position int, predicate ids.ID) float64 {
	if position == ids.G {
		return p.graphCount()
	}
	return p.distinct(index.OrderListing(position, predicate), predicate)
}

// share returns the part of all quads that lies in the given graphs.
func (p *planner) share(set *plan.GraphSet) float64 {
	all, named := p.src.Len(ids.SPO), p.src.Len(ids.GSPO)
	var n int64
	if set.Default {
		n = all - named
	}
	if set.AllNamed {
		n += named
	} else {
		for _, g := range set.Named {
			n += p.count(ids.Quad{ids.G: g})
		}
	}
	return float64(n+1) / float64(all+1)
}

// guess roughly sizes a pattern without planning it, to place it in a join.
func (p *planner) guess(pattern algebra.Pattern) float64 {
	if rows, ok := p.guesses[pattern]; ok {
		return rows
	}
	rows := p.guessAnew(pattern)
	if p.guesses == nil {
		p.guesses = map[algebra.Pattern]float64{}
	}
	p.guesses[pattern] = rows
	return rows
}

func (p *planner) guessAnew(pattern algebra.Pattern) float64 {
	rows := float64(maxEstimate)
	switch pattern := pattern.(type) {
	case *algebra.BGP:
		if len(pattern.Triples) == 0 {
			return 1
		}
		for _, t := range pattern.Triples {
			rows = min(rows, float64(p.count(p.constantsOf(t))))
		}
		return rows
	case *algebra.Join:
		for _, part := range pattern.Parts {
			rows = min(rows, p.guess(part))
		}
		return rows
	case *algebra.Union:
		rows = 0
		for _, branch := range pattern.Branches {
			rows += p.guess(branch)
		}
		return rows
	case *algebra.PathPattern:
		if unfolded := p.unfold(pattern); unfolded != nil {
			return p.guess(unfolded)
		}
		if pattern.Subject.Kind() == rdf.KindVariable && pattern.Object.Kind() == rdf.KindVariable {
			return float64(p.src.Len(ids.SPO))
		}
		return unknownRows
	case *algebra.Service:
		return unknownRows
	case *algebra.Values:
		return float64(len(pattern.Rows))
	case *algebra.Filter:
		return p.guess(pattern.Input) * keptByFilter
	case *algebra.Slice:
		if pattern.Limit >= 0 {
			rows = float64(pattern.Limit)
		}
	case *algebra.Group:
		if len(pattern.Keys) == 0 {
			return 1
		}
	}
	return min(rows, p.guess(algebra.Inputs(pattern)[0]))
}

func (p *planner) constantsOf(t rdf.Triple) (pattern ids.Quad) {
	for i, term := range t {
		if term.Kind() != rdf.KindVariable {
			pattern[i] = p.constant(term)
		}
	}
	return pattern
}

func stamp(src plan.Source) plan.Stamp {
	return plan.Stamp{Dict: weak.Make(src.Dict), Quads: src.Len(ids.SPO)}
}

// Fresh reports whether a plan that was made for other data is right for src,
// and likely to be as good as a new one: its constants have the same IDs, and
// none of its counts has doubled or halved.
func Fresh(p *plan.Plan, src plan.Source) bool {
	last := p.Checked.Load()
	sameTerms := last.Dict.Value() == src.Dict
	if sameTerms && last.Quads == src.Len(ids.SPO) {
		return true
	}
	for i := 0; !sameTerms && i < len(p.Constants); i++ {
		c := p.Constants[i]
		if id, err := storedID(src, c.Term); err != nil || id != c.ID && (id != ids.None || !c.ID.IsLocal()) {
			return false
		}
	}
	const slack = 8 // counts this small change no plan
	for _, c := range p.Counts {
		if n, err := countQuads(src, c.Pattern); err != nil || n > 2*c.Rows+slack || c.Rows > 2*n+slack {
			return false
		}
	}
	p.Checked.Store(new(stamp(src)))
	return true
}
