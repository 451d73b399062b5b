package expr

import (
	"context"
	"math"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/regex"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/rdf"
)

// Terms maps between one query's IDs and terms. ID gives every term an ID, also
// one that the store does not hold, and a blank node of any scope.
type Terms interface {
	Term(ids.ID) rdf.Term
	ID(rdf.Term) ids.ID
	NewBlank() ids.ID
}

// Function is a function registered from Go. An error that it returns is an
// expression error; a panic ends the query.
type Function func(args []rdf.Term) (rdf.Term, error)

// Env is what one query's expressions share.
type Env struct {
	Context   context.Context // checked before each row that IDs do not decide; may be nil
	Base      string
	Now       time.Time
	Functions map[string]Function
}

// Evaluator runs a Program, on one goroutine at a time. An expression error
// makes a row false or unbound. The errors that its methods return end the query.
type Evaluator struct {
	reader
	failures
	program   *Program
	env       *Env
	registers []value
	memos     []memo             // one for each condition, and a last one for Eval
	equalIDs  map[*node][]ids.ID // of each condition's equals; made on demand

	numberResult func(rdf.Term) ids.ID // see NumberResultsWith

	cols      [][]ids.ID
	rows, row int
	rowSeed   ids.ID // tells this row from all others, for BNODE; made on demand

	rowNumbers []int32 // for kernels
	summaries  []summary.Summary

	held    int // bytes in the registers' buffers
	scratch []byte
	spare   value // a register for use within one call
	matcher regex.Matcher
	regexes map[regexSource]*regex.Regexp
}

// Evaluator returns an evaluator for p. It fails if p calls a function that env
// does not have.
func (p *Program) Evaluator(terms Terms, env *Env) (*Evaluator, error) {
	for _, call := range p.functions {
		if env.Functions[call.IRI] != nil {
			continue
		}
		if _, known := xpathFunctions[call.IRI]; known {
			return nil, noSuchFunction(call.IRI, len(call.Args))
		}
		return nil, &errs.SyntaxError{Text: call.IRI, Message: "unknown function"}
	}
	ev := &Evaluator{
		reader: newReader(terms), program: p, env: env, matcher: regex.Matcher{Context: env.Context},
		registers: make([]value, p.registers), memos: make([]memo, len(p.conditions)+1),
	}
	for _, n := range p.constants {
		ev.register(n).setTerm(n.term).id = n.id
	}
	return ev, nil
}

func (ev *Evaluator) register(n *node) *value { return &ev.registers[n.register] }
func (ev *Evaluator) eval(n *node) *value     { return n.eval(ev, n) }

// evalRow computes n for a row of the current columns.
func (ev *Evaluator) evalRow(n *node, row int) *value {
	if ev.err != nil || ev.cancelled() {
		return nil
	}
	ev.row, ev.rowSeed = row, ids.None
	return ev.eval(n)
}

func (ev *Evaluator) cancelled() bool {
	if ctx := ev.env.Context; ctx != nil && ctx.Err() != nil {
		ev.fail(context.Cause(ctx))
		return true
	}
	return false
}

// Eval sets out[i] to the value for row i of the first n rows of cols, which is
// indexed by slot, or to ids.None.
func (ev *Evaluator) Eval(cols [][]ids.ID, n int, out []ids.ID) error {
	root := ev.program.root
	if root.variable {
		copy(out[:n], cols[root.slot])
		return nil
	}
	ev.Decide(cols, n, out)
	ev.failed = ev.failed[:0]
	memo := &ev.memos[len(ev.memos)-1]
	for row, id := range out[:n] {
		if id != ids.None && (ev.numberResult != nil || !IsPacked(id)) {
			continue
		}
		entry, known := memo.entry(ev.memoKey(root, row))
		if !known {
			*entry = ids.None
			if v := ev.evalRow(root, row); v != nil {
				*entry = ev.resultID(v)
			}
		}
		out[row] = *entry
		ev.noteFailure(row, *entry == ids.None)
	}
	return ev.err
}

// NumberResultsWith makes Eval get the IDs of new terms from id, which must copy
// any text that it keeps. Comparisons within the expression still use Terms.ID.
// Eval may then also give packed IDs, for which Terms.Term must call [PackedTerm].
func (ev *Evaluator) NumberResultsWith(id func(rdf.Term) ids.ID) { ev.numberResult = id }

func (ev *Evaluator) resultID(v *value) ids.ID {
	if v.inline(); v.id != ids.None || ev.numberResult == nil {
		return ev.id(v)
	}
	if !v.hasTerm { // so it is spelt in the canonical way
		if id := pack(&v.typed); id != ids.None {
			return id
		}
	}
	return ev.numberResult(ev.term(v))
}

// memoKey returns the ID on which alone n depends in a row, or ids.None if
// there is none or computing is quicker than a lookup.
func (ev *Evaluator) memoKey(n *node, row int) ids.ID {
	if n.slot < 0 || n.volatile {
		return ids.None
	}
	id := ev.cols[n.slot][row]
	if n.costly || id.IsLiteral() && id.Tag() != ids.Integer && id.Tag() != ids.Decimal {
		return id
	}
	return ids.None
}

// AppendOrderKey appends the key of the value for one row. Keys compare as bytes
// in the order of ORDER BY, and none is a prefix of another.
func (ev *Evaluator) AppendOrderKey(dst []byte, cols [][]ids.ID, row int) ([]byte, error) {
	ev.cols, ev.rows, ev.failed = cols, math.MaxInt, ev.failed[:0]
	v := ev.evalRow(ev.program.root, row)
	ev.noteFailure(row, v == nil && !ev.program.root.variable)
	dst = ev.appendOrderKey(dst, v)
	return dst, ev.err
}
