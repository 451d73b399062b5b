package expr

import "github.com/rdfstore/rdfstore/internal/term/xsd"

// connective makes || or &&: one operand that is decisive outweighs any error.
func connective(decisive, otherwise *value) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		outcome := otherwise
		for _, arg := range n.args {
			switch ev.truth(ev.eval(arg)) {
			case decisive:
				return decisive
			case nil:
				outcome = nil
			}
		}
		return outcome
	}
}

func not(ev *Evaluator, n *node) *value {
	if t := ev.truth(ev.eval(n.args[0])); t != nil {
		return boolean(t == no)
	}
	return nil
}

func bound(ev *Evaluator, n *node) *value { return boolean(ev.eval(n.args[0]) != nil) }

func ifThenElse(ev *Evaluator, n *node) *value {
	switch ev.truth(ev.eval(n.args[0])) {
	case yes:
		return ev.eval(n.args[1])
	case no:
		return ev.eval(n.args[2])
	}
	return nil
}

func coalesce(ev *Evaluator, n *node) *value {
	for _, arg := range n.args {
		if v := ev.eval(arg); v != nil {
			return v
		}
	}
	return nil
}

// truth12 is the effective boolean value of SPARQL 1.2. Unlike in 1.1, a tagged string
// and an ill-typed number or boolean have none.
func truth12(ev *Evaluator, _, a *value) *value {
	if space := ev.typed(a).Space; space == xsd.LangString || space == xsd.NoSpace {
		return nil
	}
	return ev.truth(a)
}
