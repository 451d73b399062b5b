package exec

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/query/screen"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

// This file evaluates expressions of one variable without the text of its terms,
// where their IDs and summaries are enough. The other rows go to the evaluator.

// screenAfter is from how many rows screening repays its setting up.
const screenAfter = 64

// summarizer holds the summaries of one column at a time.
type summarizer struct{ summaries []summary.Summary }

func (s *summarizer) summarize(q *query, column []ids.ID) []summary.Summary {
	s.summaries = slices.Grow(s.summaries[:0], len(column))[:len(column)]
	q.Summaries(column, s.summaries)
	return s.summaries
}

// Summaries implements expr.Summarizer.
func (q *query) Summaries(column []ids.ID, out []summary.Summary) {
	if err := q.src.Dict.Summaries(column, out); err != nil {
		q.fail(err)
		clear(out)
	}
}

// screening is what a screened filter and a screened BIND share.
type screening struct {
	*expression
	summarizer
	q      *query
	source plan.Expr
	column int // of the variable, or -1 if the expression is not to be screened
	seen   int // rows so far, until screening starts

	open []int32 // the rows that are left to the evaluator
	rest batch   // those rows
}

func (b builder) screening(e plan.Expr, input plan.Node) screening {
	s := screening{expression: b.expression(e, input), q: b.query, source: e, column: -1}
	if len(e.Args) == 1 {
		s.column = input.Common().Column(e.Args[0])
	}
	return s
}

// due reports, once, that enough rows have come.
func (s *screening) due(in *batch) bool {
	enough := min(screenAfter, s.q.batchSize)
	if s.column < 0 || s.seen >= enough {
		return false
	}
	s.seen += in.n
	return s.seen >= enough
}

// openRows returns a batch of the open rows of in.
func (s *screening) openRows(in *batch) *batch {
	if len(s.open) == in.n {
		return in
	}
	if s.rest.cols == nil {
		s.rest.cols = make([][]ids.ID, len(in.cols))
	}
	for i, column := range in.cols {
		s.rest.cols[i] = s.rest.cols[i][:0]
		for _, row := range s.open {
			s.rest.cols[i] = append(s.rest.cols[i], column[row])
		}
	}
	s.rest.n = len(s.open)
	return &s.rest
}

// screenedFilter is the condition of a Filter.
type screenedFilter struct {
	screening
	test           *screen.Test
	passed, failed []int32
}

// keep appends the rows of in that pass.
func (f *screenedFilter) keep(in *batch, kept []int32) ([]int32, error) {
	if f.due(in) {
		f.test = screen.New(f.q, f.q.environment(), f.source.Source)
	}
	if f.test == nil {
		return f.Filter(f.arguments(in), in.n, kept)
	}
	kept = f.judge(in.cols[f.column][:in.n], kept)
	f.faults.in = in
	f.faults.report(f.failed, true)
	if len(f.open) == 0 {
		return kept, nil
	}
	var err error
	f.passed, err = f.Filter(f.arguments(f.openRows(in)), len(f.open), f.passed[:0])
	// Merge the two lists from their ends.
	sure := len(kept)
	kept = append(kept, f.passed...)
	for i := len(f.passed) - 1; i >= 0; i-- {
		row := f.open[f.passed[i]]
		for ; sure > 0 && kept[sure-1] > row; sure-- {
			kept[sure+i] = kept[sure-1]
		}
		kept[sure+i] = row
	}
	return kept, err
}

// judge appends the rows that surely pass, and lists those that are open or errors.
func (f *screenedFilter) judge(column []ids.ID, kept []int32) []int32 {
	var summaries []summary.Summary
	var known ids.Range
	var ofKnown screen.Verdict
	f.open, f.failed = f.open[:0], f.failed[:0]
	for row, id := range column {
		if !known.Has(id) {
			known, ofKnown = f.test.Around(id)
		}
		verdict := ofKnown
		if verdict == screen.Unsure && id.Tag() == ids.Literal {
			if summaries == nil {
				summaries = f.summarize(f.q, column)
			}
			verdict = f.test.Term(id, summaries[row])
		}
		switch verdict {
		case screen.True:
			kept = append(kept, int32(row))
		case screen.Unsure:
			f.open = append(f.open, int32(row))
		case screen.Error:
			f.failed = append(f.failed, int32(row))
		}
	}
	return kept
}

// screenedValue is the expression of a BIND. One such as LANG(?x) is evaluated
// only until it has met each kind of term.
type screenedValue struct {
	screening
	byKind []ids.ID // nil unless the kind decides
	values []ids.ID
}

// fill sets out to the value for each row of in.
func (v *screenedValue) fill(in *batch, out []ids.ID) error {
	if e := v.source.Source; v.due(in) && expr.Pure(e) && screen.ReadsOnlyKind(e) && !screen.ReadsOnlyTag(e) {
		v.byKind = make([]ids.ID, 1)
	}
	if v.byKind == nil {
		return v.Eval(v.arguments(in), in.n, out)
	}
	summaries := v.summarize(v.q, in.cols[v.column][:in.n])
	v.open = v.open[:0]
	for row, s := range summaries {
		if missing := int(s.Kind) + 1 - len(v.byKind); missing > 0 {
			v.byKind = append(v.byKind, make([]ids.ID, missing)...)
		}
		if out[row] = v.byKind[s.Kind]; out[row] == ids.None {
			v.open = append(v.open, int32(row))
		}
	}
	if len(v.open) == 0 {
		return nil
	}
	v.values = slices.Grow(v.values[:0], len(v.open))[:len(v.open)]
	err := v.Eval(v.arguments(v.openRows(in)), len(v.open), v.values)
	for i, row := range v.open {
		out[row], v.byKind[summaries[row].Kind] = v.values[i], v.values[i]
	}
	v.byKind[summary.Unknown] = ids.None
	return err
}
