package expr

import (
	"fmt"

	"github.com/rdfstore/rdfstore/rdf"
)

// registered makes a call to a function of Env.Functions.
func registered(iri string) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		args := make([]rdf.Term, len(n.args)) // the function may keep them
		for i, arg := range n.args {
			v := ev.eval(arg)
			if v == nil {
				return nil
			}
			args[i] = detach(ev.term(v))
		}
		result, err := callSafely(ev.env.Functions[iri], args)
		switch {
		case err != nil:
			return ev.fail(fmt.Errorf("function <%s> %w", iri, err))
		case result.IsZero():
			return nil
		}
		return ev.register(n).setTerm(result)
	}
}

// callSafely returns the zero Term for an expression error, and an error for a
// fault in the function itself.
func callSafely(f Function, args []rdf.Term) (result rdf.Term, fault error) {
	defer func() {
		if cause := recover(); cause != nil {
			fault = fmt.Errorf("panicked: %v", cause)
		}
	}()
	if t, err := f(args); err == nil && !t.IsZero() {
		result = t
		if err := t.Validate(); err != nil {
			fault = fmt.Errorf("gave a bad result: %w", err)
		}
	}
	return result, fault
}
