package expr

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

// fewestSummarized is the fewest rows that repay making the summaries of their blocks.
const fewestSummarized = 32

// summarize returns the summaries of a column, or nil if the terms have none.
func (ev *Evaluator) summarize(column []ids.ID) []summary.Summary {
	summarizer, ok := ev.terms.(Summarizer)
	if !ok {
		return nil
	}
	ev.summaries = slices.Grow(ev.summaries[:0], len(column))[:len(column)]
	summarizer.Summaries(column, ev.summaries)
	return ev.summaries
}

// kindKernel is LANG or DATATYPE of a variable. It evaluates the first literal of each kind.
func kindKernel(ev *Evaluator, n *node, rows []int32) []ids.ID {
	if len(rows) < fewestSummarized {
		return undecided
	}
	out, column, v := ev.output(n, rows), ev.column(n.args[0], rows), ev.register(n)
	clear(out)
	for i, s := range ev.summarize(column) {
		if s.Kind == summary.Unknown || !column[i].IsLiteral() {
			continue
		}
		if missing := int(s.Kind) + 1 - len(v.byKind); missing > 0 {
			v.byKind = append(v.byKind, make([]ids.ID, missing)...)
		}
		if v.byKind[s.Kind] == ids.None {
			if result := ev.evalRow(n, int(rows[i])); result != nil {
				v.byKind[s.Kind] = ev.id(result)
			}
		}
		out[i] = v.byKind[s.Kind]
	}
	return out
}

// stringsKernel is = or != on two plain or tagged strings, for which [EqualByID] holds.
func (r relation) stringsKernel(ev *Evaluator, n *node, rows []int32) []ids.ID {
	if len(rows) < fewestSummarized {
		return undecided
	}
	out := sameTermKernel(ev, n, rows)
	for i, id := range out {
		if id != ids.None {
			out[i] = ids.FromBool((id == ids.True) == (r == isEqual))
		}
	}
	return out
}
