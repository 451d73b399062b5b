package planner

import (
	"maps"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// env is the surroundings in which a pattern is planned.
type env struct {
	scope *scope
	graph *graphScope
	// pins holds the variables that an enclosing EXISTS substitutes. Each maps
	// to the variable with the outer value: itself, if that is always bound.
	pins map[plan.Var]plan.Var
	// params are the variables of the nearest Lateral's row.
	params []plan.Var
	// filters wait to be applied as soon as their variables are certain.
	filters []*filter
	// limit is how many rows will be asked for, if known: a matter of cost only.
	limit float64
}

const noLimit = maxEstimate

// body returns the surroundings of a pattern that outer filters and limits
// must not reach into.
func (e env) body() env {
	e.filters, e.limit = nil, noLimit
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

func (p *planner) variable(name algebra.Var, e env) plan.Var {
	if v, ok := p.aliases[name]; ok {
		return v
	}
	for s := e.scope; ; s = s.parent {
		if v, ok := s.vars[name]; ok {
			return v
		}
		if s.closed {
			s.vars[name] = p.newVar(string(name))
			return s.vars[name]
		}
	}
}

func (p *planner) variables(names []algebra.Var, e env) []plan.Var {
	vars := make([]plan.Var, len(names))
	for i, name := range names {
		vars[i] = p.variable(name, e)
	}
	return vars
}

func (p *planner) newVar(name string) plan.Var {
	// Each name may need a few variables, and each operator one of its own.
	if len(p.plan.Names) == 4*maxVariables {
		p.fail(tooManyVariables())
	}
	p.plan.Names = append(p.plan.Names, name)
	p.domains = append(p.domains, 1)
	return plan.Var(len(p.plan.Names) - 1)
}

// hiddenName returns a name that the query does not use.
func (p *planner) hiddenName() algebra.Var {
	p.madeUp++
	return algebra.Var(algebra.HiddenPrefix + "#" + strconv.Itoa(p.madeUp))
}

func (p *planner) hiddenVar() plan.Var { return p.newVar(string(p.hiddenName())) }

// alias returns a name by which a made-up expression can read v in any scope.
func (p *planner) alias(v plan.Var) algebra.Var {
	if p.aliases == nil {
		p.aliases = map[algebra.Var]plan.Var{}
	}
	name := algebra.Var(p.plan.Names[v] + "#" + strconv.Itoa(int(v)) + "'")
	p.aliases[name] = v
	return name
}

func (p *planner) place(t rdf.Term, e env) plan.Place {
	if t.Kind() == rdf.KindVariable {
		return plan.Place{Var: p.variable(algebra.Var(t.Value()), e)}
	}
	return plan.Place{ID: p.constant(t)}
}

// constant returns the ID of t: a local one if the store lacks the term.
func (p *planner) constant(t rdf.Term) ids.ID {
	if t.IsZero() {
		return ids.None
	}
	if id, ok := p.constants[t]; ok {
		return id
	}
	id, err := storedID(p.src, t)
	p.fail(err)
	if id == ids.None {
		id = ids.Make(plan.LocalTag(t), uint64(len(p.plan.Constants)))
	}
	if !id.IsInline() {
		p.constants[t] = id
		p.plan.Constants = append(p.plan.Constants, plan.Constant{Term: t, ID: id})
	}
	return id
}

func storedID(src plan.Source, t rdf.Term) (ids.ID, error) {
	var buf [128]byte
	return src.Dict.Lookup(termkey.Append(buf[:0], t))
}

// renaming is a variable that stands in for another within one pattern.
type renaming struct{ outer, inner plan.Var }

// rename gives each of names a new variable, so that a pattern cannot see what
// the rows so far bind it to. A name that EXISTS substitutes keeps that value.
func (p *planner) rename(names []algebra.Var, in stream, e env) (stream, env, []renaming) {
	inner := e
	inner.scope, inner.pins = newScope(e.scope, false), maps.Clone(e.pins)
	var renamings []renaming
	for _, name := range names {
		v := p.variable(name, e)
		pin, pinned := e.pins[v]
		if pin == v {
			continue
		}
		fresh := p.newVar(p.plan.Names[v] + "'")
		inner.scope.vars[name] = fresh
		renamings = append(renamings, renaming{v, fresh})
		if pinned {
			inner.pins[fresh] = pin
			alone := in.alone
			in = in.unify(pin, fresh)
			in.alone = alone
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
