package exec

import "github.com/rdfstore/rdfstore/internal/query/plan"

// sinkInput feeds an operator that needs all its rows before it yields any, as
// ORDER BY and GROUP BY do. The operator has a sink for each core, each of which
// gets some of the rows, and combines them afterwards.
type sinkInput struct {
	q      *query
	width  int
	serial operator // nil if the input is a Parallel, whose chains end in the sinks
	chains []*chain
	shared bool // the rows may go to several sinks
}

// A sink takes batches, on one goroutine at a time. Morsels are numbered in the
// order of the input, and all batches of one go to one sink, in order. Rows that
// were read before the input was shared out are morsel 0.
type sink interface {
	add(in *batch, morsel uint64)
}

func (b builder) newSinkInput(input plan.Node, shared bool) sinkInput {
	s := sinkInput{q: b.query, width: len(input.Common().Out), shared: shared && b.opts.Pool.Size() > 1}
	if n, ok := input.(*plan.Parallel); ok && s.shared {
		s.chains = b.parallelChains(n)
		for _, c := range s.chains {
			c.operator = b.measuring(n, c.operator)
		}
	} else {
		s.serial = b.build(input)
	}
	return s
}

// drain gives all rows to first and, if they prove to be many, to one more sink
// for each further core.
func (s *sinkInput) drain(first sink, another func() sink) {
	if s.serial != nil {
		for rows := 0; !s.shared || rows < s.q.opts.Sharing.Sort; {
			in := s.serial.next()
			if in == nil || s.q.halted() {
				return
			}
			first.add(in, 0)
			rows += in.n
		}
		if s.chains == nil {
			s.chains = s.q.emptyChains(&dispatcher{source: s.serial, size: s.q.batchSize}, s.width)
		}
	}
	lanes := []lane[struct{}]{sinkLane{s.q, s.chains[0], first}}
	for _, c := range s.chains[1:] {
		lanes = append(lanes, sinkLane{s.q, c, another()})
	}
	newPipeline(s.q, lanes, 1).drain()
}

func (s *sinkInput) reset() {
	if s.serial != nil {
		s.serial.reset()
	}
}

// sinkLane is a chain that ends in a sink.
type sinkLane struct {
	q *query
	*chain
	sink sink
}

func (l sinkLane) step() (none struct{}, _ bool) {
	for in := l.next(); in != nil && !l.q.halted(); in = l.next() {
		l.sink.add(in, l.morsel)
	}
	return none, false
}
