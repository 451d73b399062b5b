package expr

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// A kernel computes a node for many rows in one loop, from IDs alone. It returns a
// value for each of rows, which lasts until it is called again. That is ids.None
// wherever the IDs do not tell or there is an error, and such a row is then evaluated
// as usual. So a kernel may give up on any row, and need not know the rules for errors.
type kernel func(ev *Evaluator, n *node, rows []int32) []ids.ID

const (
	// kernelRows is the most rows that a kernel is given, so that all columns of an
	// expression stay in the processor's cache.
	kernelRows = 256
	// maxKernelNodes bounds the memory of those columns.
	maxKernelNodes = 256
)

// undecided is the result of a node that has no kernel.
var undecided = make([]ids.ID, kernelRows)

// callKernel returns the kernel of a call of a built-in function, or nil.
func callKernel(n *node) kernel {
	lacks := func(arg *node) bool { return arg.kernel == nil }
	switch {
	case n.volatile || n.register >= maxKernelNodes || len(n.args) == 0 || lacks(n.args[0]):
		return nil
	case n.fn == algebra.And:
		return connectiveKernel(ids.False, ids.True)
	case n.fn == algebra.Or:
		return connectiveKernel(ids.True, ids.False)
	case n.fn == "IF":
		return ifKernel
	case slices.ContainsFunc(n.args, lacks):
		return nil
	case n.fn == algebra.Not:
		return notKernel
	case n.fn == algebra.SameTerm:
		return sameTermKernel
	case n.fn == algebra.Bound && n.args[0].variable:
		return boundKernel
	case (n.fn == "LANG" || n.fn == "DATATYPE") && n.args[0].variable:
		return kindKernel
	case n.fn == "COALESCE":
		return coalesceKernel
	}
	return numberKernel(n)
}

// column runs the kernel of n, if it has one.
func (ev *Evaluator) column(n *node, rows []int32) []ids.ID {
	if n.kernel == nil {
		return undecided[:len(rows)]
	}
	return n.kernel(ev, n, rows)[:len(rows)]
}

// output returns room for the results of n.
func (ev *Evaluator) output(n *node, rows []int32) []ids.ID {
	v := ev.register(n)
	v.column = slices.Grow(v.column[:0], len(rows))[:len(rows)]
	return v.column
}

func variableKernel(ev *Evaluator, n *node, rows []int32) []ids.ID {
	column := ev.cols[n.slot]
	if first, last := int(rows[0]), int(rows[len(rows)-1]); last-first == len(rows)-1 {
		return column[first : last+1] // rows ascend, so these are all
	}
	out := ev.output(n, rows)
	for i, row := range rows {
		out[i] = column[row]
	}
	return out
}

func constantKernel(ev *Evaluator, n *node, rows []int32) []ids.ID {
	if n.term.Kind() != rdf.KindIRI && n.term.Kind() != rdf.KindLiteral {
		return undecided
	}
	return repeated(&ev.register(n).column, ev.id(ev.register(n)), len(rows))
}

// repeated returns n copies of id. The buffer must hold no other.
func repeated(buffer *[]ids.ID, id ids.ID, n int) []ids.ID {
	for *buffer = slices.Grow(*buffer, max(0, n-len(*buffer))); len(*buffer) < n; {
		*buffer = append(*buffer, id)
	}
	return (*buffer)[:n]
}

func connectiveKernel(decisive, otherwise ids.ID) kernel {
	return func(ev *Evaluator, n *node, rows []int32) []ids.ID {
		out := ev.output(n, rows)
		for i := range out {
			out[i] = otherwise
		}
		for _, arg := range n.args {
			for i, id := range ev.column(arg, rows) {
				if id == decisive {
					out[i] = decisive
				} else if id != otherwise && out[i] == otherwise {
					out[i] = ids.None
				}
			}
		}
		return out
	}
}

func notKernel(ev *Evaluator, n *node, rows []int32) []ids.ID {
	out := ev.output(n, rows)
	for i, id := range ev.column(n.args[0], rows) {
		if out[i] = ids.None; id.Tag() == ids.Boolean {
			out[i] = ids.FromBool(id == ids.False)
		}
	}
	return out
}

func boundKernel(ev *Evaluator, n *node, rows []int32) []ids.ID {
	out := ev.output(n, rows)
	for i, id := range ev.column(n.args[0], rows) {
		out[i] = ids.FromBool(id != ids.None)
	}
	return out
}

func sameTermKernel(ev *Evaluator, n *node, rows []int32) []ids.ID {
	out, left, right := ev.output(n, rows), ev.column(n.args[0], rows), ev.column(n.args[1], rows)
	for i, a := range left {
		b := right[i]
		if out[i] = ids.FromBool(a == b); a == ids.None || b == ids.None || IsPacked(a) || IsPacked(b) {
			out[i] = ids.None
		}
	}
	return out
}

func ifKernel(ev *Evaluator, n *node, rows []int32) []ids.ID {
	out, then, otherwise := ev.output(n, rows), ev.column(n.args[1], rows), ev.column(n.args[2], rows)
	for i, test := range ev.column(n.args[0], rows) {
		switch test {
		case ids.True:
			out[i] = then[i]
		case ids.False:
			out[i] = otherwise[i]
		default:
			out[i] = ids.None
		}
	}
	return out
}

// coalesceKernel looks past variables only: for those, ids.None is surely unbound.
func coalesceKernel(ev *Evaluator, n *node, rows []int32) []ids.ID {
	out := ev.output(n, rows)
	clear(out)
	for _, arg := range n.args {
		for i, id := range ev.column(arg, rows) {
			if out[i] == ids.None {
				out[i] = id
			}
		}
		if !arg.variable {
			break
		}
	}
	return out
}

// selectByKernel keeps the rows that pass a condition which has a kernel.
func (ev *Evaluator) selectByKernel(n *node, m *memo, rows []int32) []int32 {
	kept := 0
	for some := range slices.Chunk(rows, kernelRows) {
		for i, id := range ev.column(n, some) {
			row := some[i]
			if id.Tag() != ids.Boolean {
				id = ids.FromBool(ev.passes(n, m, int(row)))
			}
			rows[kept] = row
			kept += int(id - ids.False)
		}
	}
	return rows[:kept]
}

// Decide sets out[i] to the value for row i of the first n rows of cols where the
// IDs tell it, and else to ids.None. A value may be packed.
func (ev *Evaluator) Decide(cols [][]ids.ID, n int, out []ids.ID) {
	if ev.cols, ev.rows = cols, n; ev.program.root.kernel == nil {
		clear(out[:n])
		return
	}
	for first := 0; first < n; first += kernelRows {
		rows := slices.Grow(ev.rowNumbers[:0], min(kernelRows, n-first))[:min(kernelRows, n-first)]
		for i := range rows {
			rows[i] = int32(first + i)
		}
		ev.rowNumbers = rows
		copy(out[first:], ev.column(ev.program.root, rows))
	}
}
