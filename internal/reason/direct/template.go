package direct

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/rdf"
)

// template is an axiom with variables. It binds them one at a time: the last by a
// look-up if there is one, and the others to each candidate in turn.
type template struct {
	*query
	source    *owl.Vocabulary // of axiom
	axiom     owl.Axiom
	variables []*variable
	cols      []int
	plain     bool // it has no expression
	// restricted says that a binding could take the axiom out of OWL 2 DL.
	restricted bool
}

// variable is how a template uses a column.
type variable struct {
	column   int
	sorts    []owl.Sort // one for each place where it stands
	end      end        // if it stands just once, at an end that can be looked up
	polarity polarity
}

func (q *query) newTemplate(p *mapping.Pattern, i int) (*template, error) {
	t := &template{query: q, source: p.Vocabulary, axiom: p.Axioms[i], plain: true}
	t.source.NewWalker(t.notePart).Walk(t.axiom)
	for e, name := range endsOf(t.source, t.axiom) {
		if v := t.variable(name); v != nil && len(v.sorts) == 1 {
			v.end = subjectEnd + end(e)
		}
	}
	for c, polarity := range polarities(t.source, t.axiom) {
		if v := t.variable(t.source.Expression(c).Name); v != nil && !slices.ContainsFunc(v.sorts, func(s owl.Sort) bool { return s != owl.ClassSort }) {
			v.polarity = polarity
		}
	}
	// What can be looked up comes last, and the object last of all.
	slices.SortStableFunc(t.variables, func(a, b *variable) int { return cmp.Compare(a.end, b.end) })
	if violation := q.Restrictions.Check(t.instance(make(row, len(q.variables)))); violation != nil {
		return nil, &mapping.Error{Reason: violation.Reason, Triples: append(p.Support(i), q.Support(violation.Axioms...)...)}
	}
	return t, nil
}

func (t *template) notePart(part owl.Part) {
	name := t.source.Name(part)
	t.plain = t.plain && !name.IsZero()
	if name.Kind() != rdf.KindVariable {
		return
	}
	v := t.variable(name)
	if v == nil {
		v = &variable{column: t.column(name)}
		t.variables, t.cols = append(t.variables, v), append(t.cols, v.column)
	}
	v.sorts = append(v.sorts, part.Sort)
	t.restricted = t.restricted || part.Sort == owl.ObjectPropertySort || part.Sort == owl.DataPropertySort
}

func (t *template) variable(name rdf.Term) *variable {
	if i := slices.IndexFunc(t.variables, func(v *variable) bool { return t.query.variables[v.column] == name }); i >= 0 {
		return t.variables[i]
	}
	return nil
}

func (t *template) columns() []int { return t.cols }

func (t *template) cost(bound []bool) cost {
	if ends := endsOf(t.source, t.axiom); t.plain && ends != [2]rdf.Term{} {
		return lookupCost(t.cols, bound, t.column(ends[0]) < 0 || t.column(ends[1]) < 0)
	}
	switch n := countBound(t.cols, bound); {
	case n == len(t.cols):
		return checkByTest
	case n > 0:
		return extendByTest
	}
	return testAll
}

// instance returns the axiom for a row. An unbound variable gets a stand-in that
// OWL 2 DL allows anywhere.
func (t *template) instance(r row) owl.Axiom {
	return t.Vocabulary.Substitute(t.source, t.axiom, func(sort owl.Sort, name rdf.Term) rdf.Term {
		switch c := t.column(name); {
		case c < 0:
			return name
		case r[c] != 0:
			return t.Graph.Term(r[c])
		}
		return t.standIn(sort)
	})
}

func (o *Ontology) standIn(sort owl.Sort) rdf.Term {
	switch members := o.domains[sort].members; {
	case sort == owl.ObjectPropertySort, sort == owl.DataPropertySort: // the top and bottom ones are special
	case len(members) > 0:
		return o.Graph.Term(members[0])
	case sort == owl.LiteralSort:
		return rdf.String("")
	}
	return rdf.IRI("urn:rdfstore:anything")
}

// admits reports whether v can stand for n wherever it is used.
func (t *template) admits(v *variable, n mapping.Node) bool {
	return !slices.ContainsFunc(v.sorts, func(s owl.Sort) bool { return !t.domains[s].has(n) })
}

func (t *template) match(r row, emit func() error) error {
	var free []*variable
	for _, v := range t.variables {
		if r[v.column] == 0 {
			free = append(free, v)
		} else if !t.admits(v, r[v.column]) {
			return nil
		}
	}
	if _, typing := t.axiom.(owl.ClassAssertion); typing && t.plain && len(free) == 2 {
		if err := t.reasoner.Realize(t.ctx); err != nil {
			return err
		}
	}
	_, err := t.bind(r, free, emit)
	return err
}

// bind emits the solutions for the free variables, and reports whether there are any.
func (t *template) bind(r row, free []*variable, emit func() error) (found bool, err error) {
	if err := t.step(); err != nil {
		return false, err
	}
	if len(free) == 0 || len(free) == 1 && free[0].end != noEnd {
		instance := t.instance(r)
		if t.restricted && t.Restrictions.Check(instance) != nil {
			return false, nil
		}
		if len(free) == 0 {
			if found, err = t.holds(instance); !found || err != nil {
				return false, err
			}
			return true, emit()
		}
		if numbers, ok, err := t.lookup(instance, free[0].end); err != nil {
			return false, err
		} else if ok {
			return t.emitEach(r, free[0], numbers, emit)
		}
	}
	v := free[0]
	defer func() { r[v.column] = 0 }()
	if v.polarity == positive || v.polarity == negative {
		return t.bindAlongHierarchy(r, free, emit)
	}
	for _, n := range t.domains[v.sorts[0]].members {
		if r[v.column] = n; t.admits(v, n) {
			some, err := t.bind(r, free[1:], emit)
			if err != nil {
				return false, err
			}
			found = found || some
		}
	}
	return found, nil
}

func (t *template) emitEach(r row, v *variable, numbers []uint32, emit func() error) (found bool, _ error) {
	defer func() { r[v.column] = 0 }()
	for _, number := range numbers {
		if r[v.column] = t.domains[v.sorts[0]].node(number); r[v.column] != 0 {
			if err := emit(); err != nil {
				return false, err
			}
			found = true
		}
	}
	return found, nil
}

// bindAlongHierarchy binds a class variable in which the template is monotone. It
// starts with the class that asks least. Where a class gives no solution, neither
// does any that asks more.
func (t *template) bindAlongHierarchy(r row, free []*variable, emit func() error) (found bool, _ error) {
	hierarchy, err := t.reasoner.Classes(t.ctx)
	if err != nil {
		return false, err
	}
	v, classes := free[0], &t.domains[owl.ClassSort]
	weaker, stronger, ranked := hierarchy.Supers, hierarchy.Subs, &t.ranked[0]
	if v.polarity == negative {
		weaker, stronger, ranked = stronger, weaker, &t.ranked[1]
	}
	if *ranked == nil {
		rank := make([]int, len(classes.nodes))
		for _, n := range classes.members {
			c := owl.Class(classes.numbers[n])
			*ranked, rank[c] = append(*ranked, c), len(weaker(c))
		}
		slices.SortStableFunc(*ranked, func(a, b owl.Class) int { return cmp.Compare(rank[a], rank[b]) })
	}
	failed := make([]bool, len(classes.nodes))
	for _, c := range *ranked {
		if failed[c] {
			continue
		}
		r[v.column] = classes.nodes[c]
		some, err := t.bind(r, free[1:], emit)
		if err != nil {
			return false, err
		}
		if found = found || some; !some {
			for _, d := range stronger(c) {
				failed[d] = true
			}
		}
	}
	return found, nil
}

// isClassCheck reports whether the template only asks if a bound variable is in a given class.
func (t *template) isClassCheck(bound []bool) bool {
	_, typing := t.axiom.(owl.ClassAssertion)
	return typing && len(t.variables) == 1 && t.variables[0].end == subjectEnd && bound[t.cols[0]]
}

// keepInstances filters rows by a class check, with one question to the reasoner.
func (t *template) keepInstances(rows []row) ([]row, error) {
	column, individuals := t.cols[0], &t.domains[owl.IndividualSort]
	var candidates []owl.Individual
	for _, r := range rows {
		if i, ok := individuals.numbers[r[column]]; ok {
			candidates = append(candidates, owl.Individual(i))
		}
	}
	slices.Sort(candidates)
	assertion, _ := t.instance(make(row, len(t.query.variables))).(owl.ClassAssertion)
	instances, err := t.reasoner.InstancesAmong(t.ctx, assertion.Class, slices.Compact(candidates))
	kept := make(map[mapping.Node]bool, len(instances))
	for _, i := range instances {
		kept[individuals.nodes[i]] = true
	}
	return slices.DeleteFunc(rows, func(r row) bool { return !kept[r[column]] }), err
}
