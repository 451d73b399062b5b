package screen

import (
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// maxOperands keeps a test of a long list from being slower than evaluating it.
const maxOperands = 32

// compiler makes tests. Its methods return nil for what has none.
type compiler struct {
	terms expr.Terms
	env   *expr.Env
}

func (c compiler) compile(e algebra.Expr) test {
	call, ok := e.(*algebra.Call)
	if !ok {
		return nil
	}
	if ReadsOnlyKind(e) {
		return new(c.byKind(e))
	}
	switch call.Func {
	case algebra.And:
		return c.connective(False, call.Args)
	case algebra.Or:
		return c.connective(True, call.Args)
	case algebra.Not:
		if operand := c.compile(call.Args[0]); operand != nil {
			return negation{operand}
		}
	case algebra.In:
		equalities := make([]algebra.Expr, len(call.Args)-1)
		for i, member := range call.Args[1:] {
			equalities[i] = &algebra.Call{Func: algebra.Equal, Args: []algebra.Expr{call.Args[0], member}}
		}
		return c.connective(True, equalities)
	case "ISNUMERIC":
		if isVariable(call.Args[0]) {
			return &numericTest{c.byKind(e)}
		}
	case "STRSTARTS", "REGEX":
		return c.prefixTest(call)
	default:
		return c.comparison(call)
	}
	return nil
}

func (c compiler) byKind(e algebra.Expr) byKind { return byKind{compiler: c, condition: e} }

func (c compiler) connective(decisive Verdict, operands []algebra.Expr) test {
	if len(operands) > maxOperands {
		return nil
	}
	all := &connective{decisive: decisive, neutral: decisive.negated()}
	for _, e := range operands {
		if operand := c.compile(e); operand != nil {
			all.operands = append(all.operands, operand)
		} else {
			all.neutral = Unsure
		}
	}
	switch {
	case len(all.operands) == 0:
		return nil
	case len(operands) == 1:
		return all.operands[0]
	}
	return all
}

func (c compiler) comparison(call *algebra.Call) test {
	r, ok := relations[call.Func]
	if !ok {
		return nil
	}
	left, right := call.Args[0], call.Args[1]
	if len(algebra.ExprVars(left)) == 0 {
		left, right, r[0], r[2] = right, left, r[2], r[0]
	}
	constant := c.constant(right)
	if constant.Kind() != rdf.KindLiteral {
		return nil
	}
	value, err := xsd.Parse(constant)
	reading, _, isReading := ReadingOf(left)
	function, argument := unaryCall(left)
	switch {
	case err != nil:
	case isString(constant):
		return newTextComparison(c.byKind(call), r, left, constant.Value())
	case value.Space == xsd.Numeric && (isVariable(left) || isReading && reading.isNumber()):
		return newNumberComparison(c.byKind(call), reading, r, value.Number)
	case value.Space == xsd.Numeric && function == "YEAR" && isVariable(argument):
		return newYearComparison(r, value.Number)
	case value.Space.IsMoment() && isVariable(left):
		return &momentComparison{c.byKind(call), r, value.Space, value.Moment}
	}
	return nil
}

// constant returns the value of an expression without variables, or the zero Term.
func (c compiler) constant(e algebra.Expr) rdf.Term {
	if constant, ok := e.(*algebra.Const); ok {
		return constant.Term
	}
	var out [1]ids.ID
	if len(algebra.ExprVars(e)) > 0 {
		return rdf.Term{}
	}
	if ev := c.evaluator(e); ev == nil || ev.Eval(nil, 1, out[:]) != nil || out[0] == ids.None {
		return rdf.Term{}
	}
	return c.terms.Term(out[0])
}

// evaluator returns one that has its variable in the first column, or nil.
func (c compiler) evaluator(e algebra.Expr) *expr.Evaluator {
	program, err := expr.Compile(e, func(algebra.Var) int { return 0 })
	if err != nil {
		return nil
	}
	ev, _ := program.Evaluator(c.terms, c.env)
	return ev
}

func isVariable(e algebra.Expr) bool {
	_, ok := e.(algebra.Var)
	return ok
}

func isString(t rdf.Term) bool { return t.Kind() == rdf.KindLiteral && t.Datatype() == vocab.XSDString }
