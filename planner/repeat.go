package planner

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/rdf"
)

// repeat is one place of a subquery that a query has several times, perhaps with
// other names for its variables.
type repeat struct {
	shape string        // the same for all its places
	names []algebra.Var // of its results, in an order that all its places agree on
}

// findRepeats returns the places of the repeated subqueries in a pattern.
func (a *analysis) findRepeats(root algebra.Pattern) map[algebra.Pattern]repeat {
	repeats, first := map[algebra.Pattern]repeat{}, map[string]algebra.Pattern{}
	places := map[algebra.Pattern]repeat{}
	terms := map[rdf.Term]int{}
	algebra.Walk(root, func(pattern algebra.Pattern) bool {
		if !isSubquery(pattern) || len(places) == maxRepeats || volatileWithin(pattern) {
			return true
		}
		s := shaper{terms: terms}
		s.write(reflect.ValueOf(pattern))
		possible := a.of(pattern).possible
		place := repeat{string(s.shape), slices.DeleteFunc(s.names, func(v algebra.Var) bool { return !possible.has(a.number(v)) })}
		places[pattern] = place
		earlier, seen := first[place.shape]
		if !seen {
			first[place.shape] = pattern
			return true
		}
		repeats[pattern], repeats[earlier] = place, places[earlier]
		return false // what it holds runs with the first
	})
	return repeats
}

// maxRepeats bounds the subqueries compared, as each is read once for every one around it.
const maxRepeats = 64

// isSubquery reports whether pattern is one that makes few rows of many, so that
// keeping them costs less than computing them again.
func isSubquery(pattern algebra.Pattern) bool {
	switch pattern.(type) {
	case *algebra.Group, *algebra.Distinct, *algebra.Slice:
		return true
	}
	return false
}

// shaper writes out a pattern with each variable as the number of its first
// appearance. It goes by reflection, so that it cannot miss a field.
type shaper struct {
	shape   []byte
	names   []algebra.Var
	numbers map[algebra.Var]int
	terms   map[rdf.Term]int
}

func (s *shaper) write(v reflect.Value) {
	switch x := v.Interface().(type) {
	case algebra.Var:
		s.variable(x)
		return
	case rdf.Term:
		if x.Kind() == rdf.KindVariable {
			s.variable(algebra.Var(x.Value()))
		} else if parts, ok := x.Triple(); ok {
			s.shape = append(s.shape, '(')
			s.write(reflect.ValueOf(parts))
		} else {
			s.shape = fmt.Appendf(s.shape, "t%d ", numberOf(&s.terms, x))
		}
		return
	case *algebra.Service:
		s.shape = fmt.Appendf(s.shape, "%p ", x) // its text has the names as written
		return
	}
	switch v.Kind() {
	case reflect.Interface, reflect.Pointer:
		if s.shape = append(s.shape, '*'); !v.IsNil() {
			s.write(v.Elem())
		}
	case reflect.Struct:
		s.shape = append(s.shape, v.Type().Name()...)
		for i := range v.NumField() {
			s.write(v.Field(i))
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			s.write(v.Index(i))
		}
	default:
		s.shape = fmt.Appendf(s.shape, "%#v", v.Interface())
	}
	s.shape = append(s.shape, ';')
}

func (s *shaper) variable(name algebra.Var) {
	n := numberOf(&s.numbers, name)
	if n == len(s.names) {
		s.names = append(s.names, name)
	}
	s.shape = fmt.Appendf(s.shape, "?%d%t ", n, name.Hidden())
}

// numberOf numbers keys from 0, in the order in which they are first given.
func numberOf[K comparable](numbers *map[K]int, key K) int {
	if *numbers == nil {
		*numbers = map[K]int{}
	}
	n, ok := (*numbers)[key]
	if !ok {
		n = len(*numbers)
		(*numbers)[key] = n
	}
	return n
}

// sharedKey tells the subqueries that give the same rows.
type sharedKey struct {
	shape string
	graph plan.Place
}

type sharedSubquery struct {
	plan.Subquery
	result stream
}

// repeated plans a repeated subquery on one empty solution, so that it runs once.
func (p *planner) repeated(pattern algebra.Pattern, r repeat, in stream, e env) stream {
	key, vars := sharedKey{r.shape, e.graph.name}, p.variables(r.names, e)
	shared, cost := p.shared[key], 0.0
	if shared == nil {
		result := p.modifiers(pattern, in, e.independent())
		if !fits(result.rows, p.opts.Memory) {
			return result
		}
		root := parallelizer{p.status, p.thresholds}.parallelize(result.node)
		shared, cost = &sharedSubquery{plan.Subquery{Root: root, Vars: vars}, result}, result.cost
		if p.shared == nil {
			p.shared = map[sharedKey]*sharedSubquery{}
		}
		p.shared[key] = shared
	}
	rows := shared.result.rows
	out := unit().then(&plan.Shared{Subquery: &shared.Subquery, Vars: vars}, rows, cost+rows*costRow).maybeBinding(vars...)
	out.origin = p.renamed(shared.result.origin, shared.Vars, vars)
	for i, v := range shared.Vars {
		if p.stats.setDistinctValues(vars[i], p.stats.distinctValues(v)); shared.result.certain.has(v) {
			out = out.binding(vars[i])
		}
	}
	return out
}

// renamed returns the triples of an origin with to in place of from, and new
// variables for the others.
func (p *planner) renamed(o *origin, from, to []plan.Var) (renamed *origin) {
	vars := map[plan.Var]plan.Var{}
	for i, v := range from {
		vars[v] = to[i]
	}
	for _, a := range o.atoms() {
		if a.kind != tripleAtom {
			continue
		}
		twin := *a
		twin.vars = slices.Clone(a.vars)
		for i, e := range a.vars {
			if vars[e.v] == plan.NoVar {
				vars[e.v] = p.newVar(p.plan.Names[e.v])
			}
			twin.vars[i].v, twin.vars[i].filters = vars[e.v], nil
		}
		renamed = &origin{renamed, &twin}
	}
	return renamed
}
