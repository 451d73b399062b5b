package warn

import (
	"errors"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// Calls reports the calls that would fail, given the caller's functions. It is
// for a text that is only checked: running it gives an error, which [Locate] places.
func (r *Report) Calls(calls []algebra.CallSite, functions map[string]expr.Function) {
	for _, site := range calls {
		if err := callError(site, functions); err != nil {
			r.addf(codeFunction, "%v", err)
		}
	}
}

// Locate adds the line and column to an error about a function, which planning
// or running a text with the given calls has returned. Any other is unchanged.
func Locate(err error, calls []algebra.CallSite, functions map[string]expr.Function) error {
	if syntax, ok := errors.AsType[*errs.SyntaxError](err); ok && syntax.Line == 0 {
		for _, site := range calls {
			if located := callError(site, functions); located != nil {
				return located
			}
		}
	}
	return err
}

// callError tries a call on variables, so that package expr stays the one judge
// of which functions there are.
func callError(site algebra.CallSite, functions map[string]expr.Function) error {
	call := &algebra.Custom{IRI: site.IRI, Args: slices.Repeat([]algebra.Expr{algebra.Var("x")}, site.Args)}
	program, err := expr.Compile(call, func(algebra.Var) int { return 0 })
	if err == nil {
		_, err = program.Evaluator(new(plan.TermList), &expr.Env{Functions: functions})
	}
	syntax, ok := errors.AsType[*errs.SyntaxError](err)
	if !ok {
		return nil
	}
	message := syntax.Message
	if site.Text[0] != '<' {
		message += " <" + shorten(site.IRI, maxExpr) + ">"
	}
	if x, ok := extensionOf(site.IRI); ok {
		message += "; it is an extension of " + x.store + "; " + x.instead
	}
	located := &errs.SyntaxError{Line: site.Line, Column: site.Column, Text: shorten(site.Text, maxTerm), Message: message}
	errs.SetContext(located, site.Before, site.After)
	return located
}
