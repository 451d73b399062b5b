package expr

import (
	"math/rand/v2"

	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

type operator func(x, y xsd.Number) (xsd.Number, error)

func arithmetic(op operator) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		x, okX := ev.number(ev.eval(n.args[0]))
		y, okY := ev.number(ev.eval(n.args[1]))
		if !okX || !okY {
			return nil
		}
		result, err := op(x, y)
		if !ev.succeeded(err) {
			return nil
		}
		return ev.register(n).setNumber(result)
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
func signOr(sign func(xsd.Number) xsd.Number, op operator) func([]*node) (evalFunc, error) {
	return func(args []*node) (evalFunc, error) {
		if len(args) == 1 {
			return numeric(sign), nil
		}
		return arithmetic(op), nil
	}
}

func random(ev *Evaluator, n *node) *value {
	return ev.register(n).setNumber(xsd.NewDouble(rand.Float64()))
}
