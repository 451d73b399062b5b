package planner

import (
	"slices"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// symbols numbers the variables of a plan and looks up the IDs of its constants.
type symbols struct {
	*status
	src         plan.Source
	plan        *plan.Plan
	constants   map[rdf.Term]ids.ID
	aliases     map[algebra.Var]plan.Var
	hiddenNames int // how many have been handed out
}

func newSymbols(status *status, src plan.Source, p *plan.Plan) *symbols {
	return &symbols{status: status, src: src, plan: p, constants: map[rdf.Term]ids.ID{}}
}

func (sym *symbols) variable(name algebra.Var, e env) plan.Var {
	if v, ok := sym.aliases[name]; ok {
		return v
	}
	for s := e.scope; ; s = s.parent {
		if v, ok := s.vars[name]; ok {
			return v
		}
		if s.closed {
			s.vars[name] = sym.newVar(string(name))
			return s.vars[name]
		}
	}
}

func (sym *symbols) variables(names []algebra.Var, e env) []plan.Var {
	vars := make([]plan.Var, len(names))
	for i, name := range names {
		vars[i] = sym.variable(name, e)
	}
	return vars
}

func (sym *symbols) newVar(name string) plan.Var {
	// Each name may need a few variables, and each operator one of its own.
	if len(sym.plan.Names) == 4*maxVariables {
		sym.fail(tooManyVariables())
	}
	sym.plan.Names = append(sym.plan.Names, name)
	return plan.Var(len(sym.plan.Names) - 1)
}

// hiddenName returns a name that the query does not use.
func (sym *symbols) hiddenName() algebra.Var {
	sym.hiddenNames++
	return algebra.Var(algebra.HiddenPrefix + "#" + strconv.Itoa(sym.hiddenNames))
}

func (sym *symbols) hiddenVar() plan.Var { return sym.newVar(string(sym.hiddenName())) }

// alias returns a name by which an expression that the planner builds can read v in any scope.
func (sym *symbols) alias(v plan.Var) algebra.Var {
	if sym.aliases == nil {
		sym.aliases = map[algebra.Var]plan.Var{}
	}
	name := algebra.Var(sym.plan.Names[v] + "#" + strconv.Itoa(int(v)) + "'")
	sym.aliases[name] = v
	return name
}

func (sym *symbols) place(t rdf.Term, e env) plan.Place {
	if t.Kind() == rdf.KindVariable {
		return plan.Place{Var: sym.variable(algebra.Var(t.Value()), e)}
	}
	return plan.Place{ID: sym.constant(t)}
}

// constant returns the ID of t: a local one if the store lacks the term.
func (sym *symbols) constant(t rdf.Term) ids.ID {
	if t.IsZero() {
		return ids.None
	}
	if id, ok := sym.constants[t]; ok {
		return id
	}
	id, err := storedID(sym.src, t)
	sym.fail(err)
	if id == ids.None {
		id = ids.Make(plan.LocalTag(t), uint64(len(sym.plan.Constants)))
	}
	if !id.IsInline() {
		sym.constants[t] = id
		sym.plan.Constants = append(sym.plan.Constants, plan.Constant{Term: t, ID: id})
	}
	return id
}

func storedID(src plan.Source, t rdf.Term) (ids.ID, error) {
	var buf [128]byte
	return src.Dict.Lookup(termkey.Append(buf[:0], t))
}

func (sym *symbols) sortedIDs(terms []rdf.Term) []ids.ID {
	list := make([]ids.ID, len(terms))
	for i, t := range terms {
		list[i] = sym.constant(t)
	}
	slices.Sort(list)
	return slices.Compact(list)
}
