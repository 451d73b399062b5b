package expr

import (
	"cmp"
	"math"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// The kernels of comparisons, arithmetic and the fields of dates.

var (
	numberOperators = map[algebra.Func]func(x, y xsd.Number) (xsd.Number, error){
		algebra.Add: xsd.Number.Add, algebra.Subtract: xsd.Number.Subtract,
		algebra.Multiply: xsd.Number.Multiply, algebra.Divide: xsd.Number.Divide,
	}
	numberFunctions = map[algebra.Func]func(xsd.Number) xsd.Number{
		"ABS": xsd.Number.Abs, "ROUND": xsd.Number.Round, "CEIL": xsd.Number.Ceil, "FLOOR": xsd.Number.Floor,
	}
	dateFields = map[algebra.Func]byte{"YEAR": 'Y', "MONTH": 'M', "DAY": 'D', "HOURS": 'h', "MINUTES": 'm'}
)

// numberKernel is callKernel for a call whose arguments all have kernels.
func numberKernel(n *node) kernel {
	if r, ok := relations[n.fn]; ok && !n.args[0].isString && !n.args[1].isString {
		return r.kernel
	} else if ok && !r.orders() && n.args[0].isString && n.args[1].isString {
		return r.stringsKernel
	}
	if operator, ok := numberOperators[n.fn]; ok && len(n.args) == 2 {
		return operatorKernel(operator)
	}
	if f, ok := numberFunctions[n.fn]; ok {
		return functionKernel(f)
	}
	if field, ok := dateFields[n.fn]; ok {
		return fieldKernel(field)
	}
	return nil
}

// numberOf returns the number that an inline or packed ID holds.
func numberOf(id ids.ID) (_ xsd.Number, ok bool) {
	switch {
	case id.Tag() == ids.Integer:
		return xsd.NewInteger(id.Int()), true
	case id.Tag() == ids.Decimal:
		return xsd.NewDecimal(id.Decimal()), true
	case IsPacked(id):
		return unpackNumber(id.Payload())
	}
	return xsd.Number{}, false
}

// numberID returns the inline or packed ID of a computed number, or ids.None.
func numberID(x xsd.Number) (id ids.ID) {
	switch x.Kind() {
	case xsd.Integer:
		if n, ok := x.Int64(); ok {
			id, _ = ids.FromInt(n)
		}
	case xsd.Decimal:
		if mantissa, scale, ok := x.Mantissa(); ok {
			id, _ = ids.FromDecimal(mantissa, scale)
		}
	case xsd.Float:
		id = floatID(float32(x.Float64()))
	default:
		if payload := packDouble(x.Float64()); payload != 0 {
			id = ids.Make(ids.LocalLiteral, payload)
		}
	}
	return id
}

func floatID(f float32) ids.ID {
	return ids.Make(ids.LocalLiteral, packedFloat|uint64(math.Float32bits(f)))
}

// CompareIDs orders two numbers, or two dates or times of one series, by their
// inline or packed IDs. It reports false for all else, and for NaN.
func CompareIDs(a, b ids.ID) (order int, ok bool) {
	if a.IsInline() && a.Series().Has(b) {
		return cmp.Compare(a, b), true
	}
	x, isNumber := numberOf(a)
	y, ok := numberOf(b)
	if !isNumber || !ok {
		return 0, false
	}
	outcome := x.Compare(y)
	return int(outcome), outcome != xsd.Unordered
}

// operands is what a register keeps for the kernels that read only its value.
type operands struct {
	column []ids.ID
	known  memo // of literals that are not inline
	reader reader
	value  value
}

// operands is column for a kernel that reads values and not terms. Numbers that are
// held as text, such as doubles, get inline or packed IDs where they fit one.
func (ev *Evaluator) operands(n *node, rows []int32) []ids.ID {
	column := ev.column(n, rows)
	heldAsText := func(id ids.ID) bool { return id.Tag() == ids.Literal || id.Tag() == ids.LocalLiteral && !IsPacked(id) }
	first := slices.IndexFunc(column, heldAsText)
	if first < 0 || !n.variable && !n.isConstant() {
		return column
	}
	v := ev.register(n)
	if v.operands == nil {
		v.operands = &operands{reader: reader{terms: ev.terms}} // its errors are left for the row to meet
	}
	o := v.operands
	o.column = append(o.column[:0], column...)
	for i, id := range column {
		if !heldAsText(id) {
			continue
		}
		entry, known := o.known.entry(id)
		if !known {
			*entry = ids.None
			if x, ok := o.reader.number(o.value.setID(id)); ok {
				*entry = cmp.Or(numberID(x), id)
			}
		}
		if *entry == ids.None {
			break // the rest are likely no numbers either, and would be read twice
		}
		o.column[i] = *entry
	}
	return o.column
}

func (r relation) kernel(ev *Evaluator, n *node, rows []int32) []ids.ID {
	load, orders := ev.column, r.orders()
	if orders { // = and != are mostly asked of terms that are no numbers
		load = ev.operands
	}
	out, left, right := ev.output(n, rows), load(n.args[0], rows), load(n.args[1], rows)
	results := [3]ids.ID{ids.FromBool(r&isLess != 0), ids.FromBool(r&isEqual != 0), ids.FromBool(r&isGreater != 0)}
	var series ids.Range // of the last inline value
	for i, a := range left {
		b := right[i]
		if series.Has(a) && series.Has(b) {
			out[i] = results[1+bit(a > b)-bit(a < b)]
		} else if !orders && min(a, b) != ids.None && max(a, b).Tag() <= ids.Blank {
			out[i] = results[1+bit(a != b)]
		} else if holds, decided := r.byIDs(a, b); decided {
			if out[i] = ids.FromBool(holds); a.IsInline() {
				series = a.Series()
			}
		} else if order, ok := CompareIDs(a, b); ok {
			out[i] = results[1+order]
		} else {
			out[i] = ids.None
		}
	}
	return out
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func operatorKernel(operator func(x, y xsd.Number) (xsd.Number, error)) kernel {
	return func(ev *Evaluator, n *node, rows []int32) []ids.ID {
		out, left, right := ev.output(n, rows), ev.operands(n.args[0], rows), ev.operands(n.args[1], rows)
		for i, a := range left {
			b := right[i]
			if i > 0 && a == left[i-1] && b == right[i-1] {
				out[i] = out[i-1]
				continue
			}
			out[i] = ids.None
			x, isNumber := numberOf(a)
			if y, ok := numberOf(b); isNumber && ok {
				if result, err := operator(x, y); err == nil {
					out[i] = numberID(result)
				}
			}
		}
		return out
	}
}

func functionKernel(f func(xsd.Number) xsd.Number) kernel {
	return func(ev *Evaluator, n *node, rows []int32) []ids.ID {
		out := ev.output(n, rows)
		for i, id := range ev.operands(n.args[0], rows) {
			out[i] = ids.None
			if x, ok := numberOf(id); ok {
				out[i] = numberID(f(x))
			}
		}
		return out
	}
}

func fieldKernel(field byte) kernel {
	return func(ev *Evaluator, n *node, rows []int32) []ids.ID {
		out := ev.output(n, rows)
		for i, id := range ev.column(n.args[0], rows) {
			out[i] = ids.None
			if value, ok := inlineField(id, field); ok {
				out[i], _ = ids.FromInt(int64(value))
			}
		}
		return out
	}
}

// ReadsOnlyValues reports whether e is a calculation or a comparison by order, which
// never asks if two terms are the same and never yields one that it was given. Its
// variables may then hold packed IDs, and others that are not their terms' own.
func ReadsOnlyValues(e algebra.Expr) bool {
	switch e := e.(type) {
	case *algebra.Custom:
		if d := castTarget(e.IRI); d == nil || d.Space != xsd.Numeric {
			return false
		}
	case *algebra.Call:
		r, compares := relations[e.Func]
		if (!compares || !r.orders()) && numberOperators[e.Func] == nil && numberFunctions[e.Func] == nil && e.Func != algebra.And && e.Func != algebra.Or {
			return false
		}
	default:
		return false
	}
	return !slices.ContainsFunc(algebra.Args(e), func(arg algebra.Expr) bool {
		switch arg.(type) {
		case algebra.Var, *algebra.Const:
			return false
		}
		return !ReadsOnlyValues(arg)
	})
}
