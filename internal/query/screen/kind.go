package screen

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

// ReadsOnlyKind reports whether a pure expression looks at nothing of its variables
// but their summary.Kind.
func ReadsOnlyKind(e algebra.Expr) bool {
	return readsOnlyBy(e, "LANG", "LANGDIR", "HASLANG", "HASLANGDIR", "DATATYPE", "ISTRIPLE", "ISIRI", "ISBLANK", "ISLITERAL", algebra.Bound)
}

// ReadsOnlyTag is ReadsOnlyKind for what the tag of an ID tells.
func ReadsOnlyTag(e algebra.Expr) bool {
	return readsOnlyBy(e, "ISTRIPLE", "ISIRI", "ISBLANK", "ISLITERAL", algebra.Bound)
}

// readsOnlyBy reports whether every variable in e is the argument of one of the functions.
func readsOnlyBy(e algebra.Expr, functions ...algebra.Func) bool {
	readsMore := func(e algebra.Expr) bool { return !readsOnlyBy(e, functions...) }
	switch e := e.(type) {
	case *algebra.Const:
		return true
	case *algebra.Custom:
		return !slices.ContainsFunc(e.Args, readsMore)
	case *algebra.Call:
		return slices.Contains(functions, e.Func) && isVariable(e.Args[0]) || !slices.ContainsFunc(e.Args, readsMore)
	}
	return false
}

// byKind evaluates a condition on the first term of each kind that it is given,
// and takes the outcome for all others.
type byKind struct {
	compiler
	condition algebra.Expr
	negation  *expr.Evaluator // made on first use
	verdicts  []Verdict       // by kind
}

func (k *byKind) term(id ids.ID, s summary.Summary) Verdict {
	if int(s.Kind) < len(k.verdicts) && k.verdicts[s.Kind] != Unsure {
		return k.verdicts[s.Kind]
	}
	if missing := int(s.Kind) + 1 - len(k.verdicts); missing > 0 {
		k.verdicts = append(k.verdicts, make([]Verdict, missing)...)
	}
	k.verdicts[s.Kind] = k.evaluate(id)
	return k.verdicts[s.Kind]
}

func (k *byKind) around(id ids.ID) stretch {
	if id.Tag() == ids.Literal && !ReadsOnlyTag(k.condition) {
		return stretch{ids.Literal.Range(), Unsure}
	}
	return stretch{id.Tag().Range(), k.evaluate(id)}
}

// evaluate leaves a fatal error for the caller's own evaluation to meet.
func (k *byKind) evaluate(id ids.ID) Verdict {
	if k.negation == nil {
		// Negating it gives the effective boolean value, and tells false from an error.
		k.negation = k.evaluator(&algebra.Call{Func: algebra.Not, Args: []algebra.Expr{k.condition}})
	}
	var out [1]ids.ID
	switch {
	case k.negation == nil || k.negation.Eval([][]ids.ID{{id}}, 1, out[:]) != nil:
		return Unsure
	case out[0] == ids.None:
		return Error
	}
	return verdictOf(out[0] == ids.False)
}

// unlike judges a term that is not of the sort that a condition is about, such as
// a date that is compared with a number.
func (k *byKind) unlike(id ids.ID, s summary.Summary) Verdict {
	if s.IsOpaque() {
		return Unsure
	}
	return k.term(id, s)
}

// numericTest is isNumeric, which is false for an ill-typed number.
type numericTest struct{ byKind }

func (t *numericTest) term(id ids.ID, s summary.Summary) Verdict { return t.unlike(id, s) }
