package planner

import (
	"slices"
	"time"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/query/screen"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/rdf"
)

// IDs sort by kind of term, and inline numbers and dates by value within a few
// series. So a scan can seek past the values of its first free column that a
// filter rules out, and the index counts the others exactly.

// ranges is what the filters on one variable of a triple leave of its keys.
type ranges struct {
	within  []plan.Expr // the filters, if IDs decide them for some keys
	skipped float64     // the share of keys that need not be read
}

// leading returns the variable by whose ranges an order can read a, or nil. Other
// accesses find too few keys for each row to gain by it.
func (a *atom) leading(order ids.Order, bound int) *atomVar {
	if positions := order.Positions(); bound == 0 || bound == 1 && positions[0] == ids.P {
		return a.varOf(a.pattern.Places[positions[bound]].Var)
	}
	return nil
}

// hasOpenEnds reports whether a is a triple that can be read in order of its
// subject or its object.
func (a *atom) hasOpenEnds() bool {
	return a.kind == tripleAtom && a.scannable && a.constants[ids.S] == ids.None && a.constants[ids.O] == ids.None
}

// measureRanges finds the ranges of the variables of each triple.
func (c *collector) measureRanges() {
	for _, a := range c.atoms {
		if !a.hasOpenEnds() || a.keys < max(c.thresholds.SkipRows, 1) {
			continue
		}
		for i := range a.vars {
			if v := &a.vars[i]; v.position != ids.P {
				c.measureRange(a, v)
			}
		}
	}
}

func (c *collector) measureRange(a *atom, v *atomVar) {
	var conditions []plan.Expr
	for _, f := range c.env.filters {
		if !f.done && slices.Equal(f.cond.Args, []plan.Var{v.v}) {
			conditions = append(conditions, f.cond)
		}
	}
	if len(conditions) == 0 {
		return
	}
	sources := plan.Sources(conditions)
	test := c.screen(sources)
	if test == nil {
		return
	}
	left, unsure := c.stats.countInRange(v.position, a.constants[ids.P], test)
	c.plan.Ranges = append(c.plan.Ranges, plan.RangeCount{Position: v.position, Predicate: a.constants[ids.P], Conditions: sources, Rows: left})
	if unsure < a.keys {
		v.ranges = ranges{conditions, 1 - (left+1)/(a.keys+1)}
		if s := &c.slots[v.slot]; a == s.atoms[0] {
			s.exact = 2*unsure <= left
			s.selectivity = (left - unsure*(1-s.selectivity) + 1) / (a.keys + 1)
		}
	}
}

// screen returns the test of some conditions on one variable, or nil if they have none.
func (sym *symbols) screen(conditions []algebra.Expr) *screen.Test {
	return screen.New(&scratchTerms{symbols: sym}, sym.scratchEnv(), conditions...)
}

// scratchEnv returns an environment in which to evaluate expressions for estimates.
func (sym *symbols) scratchEnv() *expr.Env {
	return &expr.Env{Context: sym.ctx, Base: sym.plan.Base, Now: time.Now()}
}

// listing returns the order that lists a position of the triples of a predicate,
// or of all if it is None, and the column that has it.
func listing(position int, predicate ids.ID) (order ids.Order, column int) {
	if predicate != ids.None {
		column = 1
	}
	return index.OrderListing(position, predicate), column
}

const maxStretches = 64

// countInRange returns how many triples may pass a test on one position, and of
// how many of those the IDs do not tell.
func (est *estimator) countInRange(position int, predicate ids.ID, test *screen.Test) (left, unsure float64) {
	order, column := listing(position, predicate)
	// Among all predicates, a scan also skips the literals of unwanted sorts. To keep
	// planning quick, those past the first few stretches are all taken as unsure.
	stretches := 0
	if predicate == ids.None && test.Wants() != summary.Anything {
		stretches = maxStretches
	}
	for _, layer := range est.src.Layers {
		var c index.Cursor
		c.Reset(layer.Tree(order))
		key := ids.Key{predicate}
		for rank, end := c.Range(&key, column); rank < end && c.Err() == nil; {
			value := c.At(rank)[column]
			around, verdict := test.Around(value)
			if verdict == screen.Unsure && value.Tag() == ids.Literal && stretches > 0 {
				stretches--
				end, may, err := est.src.Dict.Stretch(value, test.Wants())
				if est.fail(err); err != nil {
					return left, unsure
				}
				if around.Hi = end; !may {
					verdict = screen.False
				}
			}
			key[column] = around.Hi
			next := c.Rank(&key)
			if verdict == screen.True || verdict == screen.Unsure {
				left += float64(next - rank)
			}
			if verdict == screen.Unsure {
				unsure += float64(next - rank)
			}
			rank = next
		}
		est.fail(c.Err())
	}
	return left, unsure
}

// allowTally is for a Filter on one variable that no later step reads. If only
// such filters follow the Scan that binds it, that may count its ranges.
func allowTally(last *plan.Filter) {
	var filters []*plan.Filter
	var node plan.Node = last
	for filter := last; filter != nil; filter, _ = node.(*plan.Filter) {
		filters, node = append(filters, filter), filter.Input
	}
	scan, ok := node.(*plan.Scan)
	if !ok || scan.Within == nil || scan.Leaders != nil || !slices.Equal(scan.Within[0].Args, last.Cond.Args) {
		return
	}
	scan.Tally = scan.Tally || !slices.ContainsFunc(filters, func(f *plan.Filter) bool {
		return !slices.ContainsFunc(scan.Within, func(e plan.Expr) bool { return e.Program == f.Cond.Program })
	})
}

// scratchTerms is an expr.Terms for estimates. It adds nothing to the plan.
type scratchTerms struct {
	*symbols
	locals []rdf.Term
}

func (s *scratchTerms) Term(id ids.ID) rdf.Term {
	if id.IsLocal() {
		return s.locals[id.Payload()]
	}
	t, err := s.src.Dict.Term(id)
	s.fail(err)
	return t
}

func (s *scratchTerms) ID(t rdf.Term) ids.ID {
	id, err := storedID(s.src, t)
	if s.fail(err); id != ids.None || t.IsZero() {
		return id
	}
	i := slices.Index(s.locals, t)
	if i < 0 {
		i, s.locals = len(s.locals), append(s.locals, t)
	}
	return ids.Make(plan.LocalTag(t), uint64(i))
}

func (s *scratchTerms) NewBlank() ids.ID { return s.ID(rdf.NewScope().Blank("b")) }
