package planner

import (
	"maps"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
)

// env is the environment in which a pattern is planned.
type env struct {
	scope *scope
	graph *graphScope
	// substitutions has the variables that an enclosing EXISTS or LATERAL replaces
	// by their values. Each maps to the variable that holds the outer value, which
	// is the same variable if every outer row binds it.
	substitutions map[plan.Var]plan.Var
	// runStart is set within an EXISTS or LATERAL that has RAND or the like. It is the
	// step that yields one row for each run of the body, with a mark of that run
	// among the substitutions.
	runStart plan.Node
	// params are the variables of the nearest Lateral's row.
	params []plan.Var
	// filters wait to be applied as soon as their variables are certain.
	filters []*filter
	// limit is how many rows will be asked for, if known. It affects cost only.
	limit float64
	// ranking says if only the best values of a variable matter. It too affects cost only.
	ranking ranking
	// rerun is set within the body of a Lateral.
	rerun bool
}

const noLimit = maxEstimate

// body returns the environment of a pattern that outer filters and limits
// must not reach into.
func (e env) body() env {
	e.filters, e.limit, e.ranking = nil, noLimit, ranking{}
	return e
}

// independent returns the environment of a pattern that runs once, by itself.
func (e env) independent() env {
	e = e.body()
	e.substitutions, e.params, e.runStart = nil, nil, nil
	return e
}

// scope maps names to variables. A name that no scope up to the nearest closed
// one knows is new.
type scope struct {
	parent *scope
	vars   map[algebra.Var]plan.Var
	closed bool
}

func newScope(parent *scope, closed bool) *scope {
	return &scope{parent: parent, vars: map[algebra.Var]plan.Var{}, closed: closed}
}

// renaming is a variable that stands in for another within one pattern.
type renaming struct{ outer, inner plan.Var }

// rename gives each of names a new variable, so that a pattern cannot see what
// the rows so far bind it to. A name that EXISTS substitutes keeps that value.
func (p *planner) rename(names []algebra.Var, in stream, e env) (stream, env, []renaming) {
	inner := e
	inner.scope, inner.substitutions = newScope(e.scope, false), maps.Clone(e.substitutions)
	var renamings []renaming
	for _, name := range names {
		v := p.variable(name, e)
		outer, substituted := e.substitutions[v]
		if outer == v {
			continue
		}
		fresh := p.newVar(p.plan.Names[v] + "'")
		inner.scope.vars[name] = fresh
		renamings = append(renamings, renaming{v, fresh})
		if substituted {
			inner.substitutions[fresh] = outer
			singleRow := in.singleRow
			in = in.unify(outer, fresh)
			in.singleRow = singleRow
		}
	}
	return in, inner, renamings
}

// restore joins renamed variables with those that they stood in for.
func (s stream) restore(renamings []renaming) stream {
	for _, r := range renamings {
		s = s.unify(r.inner, r.outer)
	}
	return s
}
