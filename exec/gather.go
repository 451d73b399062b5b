package exec

import (
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// gatherer builds output rows that each stem from a row of one input batch. Its
// operator fills in the columns that it has claimed and records each row's input
// row; finish then gathers the other columns from the input, one at a time.
type gatherer struct {
	*buffers
	step    *plan.Step
	columns []gathered
	out     batch
	from    []int32 // the input row of each output row
}

type gathered struct {
	input   int // column, or -1
	claimed bool
	buffer  []ids.ID
}

func (g *gatherer) init(b *buffers, node plan.Node) {
	g.buffers, g.step = b, node.Common()
	g.columns, g.out.cols = make([]gathered, len(g.step.Out)), make([][]ids.ID, len(g.step.Out))
	input := g.step.Input.Common()
	for i, v := range g.step.Out {
		g.columns[i].input = input.Column(v)
	}
}

// claim makes the operator responsible for a variable, and returns its column or
// -1. What it puts in the weight column is multiplied by the input row's weight.
func (g *gatherer) claim(v plan.Var) int {
	i := g.step.Column(v)
	if i >= 0 {
		g.columns[i].claimed = true
	}
	return i
}

// begin starts a batch. Buffers are taken only now: many operators never get a row.
func (g *gatherer) begin() {
	g.out.n = 0
	if g.from != nil {
		return
	}
	g.from = g.rowList()
	for i := range g.columns {
		if g.columns[i].claimed {
			g.out.cols[i] = g.column()
		}
	}
}

// room returns how many more rows the batch can take.
func (g *gatherer) room() int { return len(g.from) - g.out.n }

// add completes an output row that stems from the given input row.
func (g *gatherer) add(row int) {
	g.from[g.out.n] = int32(row)
	g.out.n++
}

func (g *gatherer) finish(in *batch) *batch {
	from := g.from[:g.out.n]
	// If every input row is kept, in order, its columns are passed on without a copy.
	identity := len(from) == in.n
	for i := 0; identity && i < len(from); i++ {
		identity = int(from[i]) == i
	}
	for i := range g.columns {
		switch c := &g.columns[i]; {
		case c.claimed:
			if c.input >= 0 && g.step.Out[i] == plan.Weight {
				weights, factors := in.cols[c.input], g.out.cols[i]
				for k, row := range from {
					factors[k] = mulWeights(factors[k], weights[row])
				}
			}
		case c.input < 0:
			g.out.cols[i] = defaultColumn(g.step.Out[i])
		case identity:
			g.out.cols[i] = in.cols[c.input]
		default:
			if c.buffer == nil {
				c.buffer = g.column()
			}
			gather(c.buffer, in.cols[c.input], from)
			g.out.cols[i] = c.buffer
		}
	}
	return &g.out
}

// gather copies the given rows of a column to the start of dst.
func gather(dst, column []ids.ID, rows []int32) {
	dst = dst[:len(rows)]
	for i, row := range rows {
		dst[i] = column[row]
	}
}

// keepAll adds every row of an input batch.
func (g *gatherer) keepAll(in *batch) {
	for row := range g.from[:in.n] {
		g.from[row] = int32(row)
	}
	g.out.n = in.n
}

// addWhere adds the input rows whose flag is as wanted, to an empty batch.
func (g *gatherer) addWhere(flags []bool, wanted bool) {
	n := 0
	for row, flag := range flags {
		g.from[n] = int32(row) // kept only if n moves past it
		n += bit(flag == wanted)
	}
	g.out.n = n
}

// selector is the loop of every operator that yields each input row at most once.
type selector struct {
	gatherer
	input operator
	// choose adds the rows of a batch that are to be kept.
	choose func(in *batch)
}

func (s *selector) init(b builder, node plan.Node, choose func(*batch)) {
	s.gatherer.init(b.buffers, node)
	s.input, s.choose = b.build(s.step.Input), choose
}

func (s *selector) next() *batch {
	for in := s.input.next(); in != nil && !s.halted(); in = s.input.next() {
		s.begin()
		if s.choose(in); s.out.n > 0 {
			return s.finish(in)
		}
	}
	return nil
}

func (s *selector) reset() { s.input.reset() }
