package expr

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// Much data keeps its numbers in strings, or under a unit for a datatype, and queries
// cast them: xsd:decimal(STR(?price)). A short numeral is whole in its summary, so
// these kernels need no text.

// castKernel returns the kernel of a cast, or nil.
func castKernel(n *node, target *xsd.Datatype) kernel {
	if n.volatile || n.register >= maxKernelNodes || target.Space != xsd.Numeric {
		return nil
	}
	kind, arg := target.NumberKind(), n.args[0]
	if zero, _ := xsd.NewInteger(0).Convert(kind); zero.Datatype() != target.IRI {
		return nil // a derived type, which has bounds
	}
	isString := func(s summary.Summary) bool { return s.Space == xsd.String }
	switch {
	case arg.fn == "STR" && arg.args[0].variable:
		return numeralKernel(arg.args[0], kind, summary.Summary.HasText)
	case arg.castsToString && arg.args[0].variable: // which respells the values that it knows
		return numeralKernel(arg.args[0], kind, func(s summary.Summary) bool { return isString(s) || s.Has(summary.Foreign) })
	case arg.kernel == nil:
		return nil
	}
	fromText := numeralKernel(arg, kind, isString)
	return func(ev *Evaluator, n *node, rows []int32) []ids.ID {
		out := fromText(ev, n, rows)
		for i, id := range ev.column(arg, rows) {
			if x, ok := numberOf(id); ok {
				out[i] = convertedID(x, kind)
			}
		}
		return out
	}
}

func convertedID(x xsd.Number, kind xsd.NumberKind) ids.ID {
	x, err := x.Convert(kind)
	if err != nil {
		return ids.None
	}
	return numberID(x)
}

// numeralKernel casts the text of those terms of source for which readsText is true.
func numeralKernel(source *node, kind xsd.NumberKind, readsText func(summary.Summary) bool) kernel {
	return func(ev *Evaluator, n *node, rows []int32) []ids.ID {
		out := ev.output(n, rows)
		clear(out)
		if !source.variable {
			return out
		}
		column := ev.column(source, rows)
		if !slices.ContainsFunc(column, func(id ids.ID) bool { return id.Tag() == ids.Literal }) {
			return out
		}
		for i, s := range ev.summarize(column) {
			if s.Has(summary.Numeral) && readsText(s) {
				out[i] = numeralID(s, kind)
			}
		}
		return out
	}
}

// numeralID returns the number of a kind that a numeral's text spells, or ids.None.
func numeralID(s summary.Summary, kind xsd.NumberKind) ids.ID {
	if kind == xsd.Float {
		return floatID(s.Number)
	}
	if byte(s.Head) != 0 || kind == xsd.Integer && !s.Has(summary.WholeNumeral) {
		return ids.None // the text may go on past the head, or is no integer
	}
	mantissa, sign, scale, pointed := int64(0), int64(1), 0, false
	for text := s.Head; text != 0; text <<= 8 {
		switch c := byte(text >> 56); c {
		case '-':
			sign = -1
		case '.':
			pointed = true
		default:
			mantissa, scale = 10*mantissa+int64(c-'0'), scale+bit(pointed)
		}
	}
	if mantissa == 0 {
		return ids.None // a double may be -0
	}
	return convertedID(xsd.NewDecimal(sign*mantissa, scale), kind)
}
