package screen

import (
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

func (v Verdict) negated() Verdict {
	if v == True || v == False {
		return verdictOf(v == False)
	}
	return v
}

type negation struct{ operand test }

func (n negation) term(id ids.ID, s summary.Summary) Verdict { return n.operand.term(id, s).negated() }

func (n negation) around(id ids.ID) stretch {
	s := n.operand.around(id)
	return stretch{s.Range, s.verdict.negated()}
}

// connective is && if False is decisive, and || if True is.
type connective struct {
	decisive Verdict
	neutral  Verdict // the outcome before any operand; Unsure if some have no test
	operands []test
}

func (c *connective) join(a, b Verdict) Verdict {
	switch {
	case a == c.decisive || b == c.decisive:
		return c.decisive
	case a == Unsure || b == Unsure:
		return Unsure
	case a == Error:
		return Error
	}
	return b
}

func (c *connective) term(id ids.ID, s summary.Summary) Verdict {
	outcome := c.neutral
	for i := 0; i < len(c.operands) && outcome != c.decisive; i++ {
		outcome = c.join(outcome, c.operands[i].term(id, s))
	}
	return outcome
}

func (c *connective) wants() summary.Contents {
	byAll, byAny := summary.Anything, summary.Contents(0)
	for _, operand := range c.operands {
		byAll, byAny = byAll&wants(operand), byAny|wants(operand)
	}
	switch {
	case c.decisive == False:
		return byAll
	case c.neutral == Unsure:
		return summary.Anything
	}
	return byAny
}

func (c *connective) around(id ids.ID) stretch {
	all := stretch{id.Tag().Range(), c.neutral}
	for _, operand := range c.operands {
		s := operand.around(id)
		all = stretch{ids.Range{Lo: max(all.Lo, s.Lo), Hi: min(all.Hi, s.Hi)}, c.join(all.verdict, s.verdict)}
	}
	return all
}
