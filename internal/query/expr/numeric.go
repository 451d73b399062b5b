package expr

import (
	"math/rand/v2"

	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// arithmetic makes an operator from what it does on two numbers and what it does
// on dates, times and durations.
func arithmetic(onNumbers func(x, y xsd.Number) (xsd.Number, error), onOthers func(result, a, b *xsd.Value) error) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		a, b := ev.eval(n.args[0]), ev.eval(n.args[1])
		if a == nil || b == nil {
			return nil
		}
		out, x, y := ev.register(n), ev.typed(a), ev.typed(b)
		if x.Space != xsd.Numeric || y.Space != xsd.Numeric {
			return ev.computed(out, onOthers(&out.typed, x, y))
		}
		result, err := onNumbers(x.Number, y.Number)
		if !ev.succeeded(err) {
			return nil
		}
		return out.setNumber(result)
	}
}

func numeric(f func(xsd.Number) xsd.Number) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		if x, ok := ev.number(ev.eval(n.args[0])); ok {
			return ev.register(n).setNumber(f(x))
		}
		return nil
	}
}

// signOr chooses between the two meanings of + or -.
func signOr(negate bool, operator evalFunc) func(*node) error {
	sign := unary(func(ev *Evaluator, out, a *value) *value {
		t := ev.typed(a)
		if t.Space != xsd.Numeric && t.Space != xsd.Duration {
			return nil
		}
		if out.typed = *t; negate {
			out.typed.Months, out.typed.Number = -t.Months, t.Number.Negate()
		}
		return out.setTyped()
	})
	return func(n *node) error {
		if n.eval = operator; len(n.args) == 1 {
			n.eval = sign
		}
		return nil
	}
}

// rounding makes fn:round or fn:round-half-to-even, with an optional precision.
func rounding(halfToEven bool) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		x, ok := ev.number(ev.eval(n.args[0]))
		if !ok {
			return nil
		}
		var places xsd.Number
		if len(n.args) == 2 {
			if places, ok = ev.number(ev.eval(n.args[1])); !ok || places.Kind() != xsd.Integer {
				return nil
			}
		}
		// No number has digits further from the point than this.
		bounded := max(-xsd.MaxDigits-1, min(places.Float64(), xsd.MaxDigits))
		return ev.register(n).setNumber(x.RoundTo(int(bounded), halfToEven))
	}
}

func random(ev *Evaluator, n *node) *value {
	return ev.register(n).setNumber(xsd.NewDouble(rand.Float64()))
}
