package direct

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/rdf"
)

// query is the answering of one pattern.
type query struct {
	*Ontology
	ctx       context.Context
	variables []rdf.Term // by column
	readings  int        // how many times a pattern has been mapped to split cases
	steps     int        // since ctx was last looked at
}

func (o *Ontology) newQuery(ctx context.Context, triples []rdf.Triple) *query {
	q := &query{Ontology: o, ctx: ctx}
	for _, t := range triples {
		for _, term := range t {
			if term.Kind() == rdf.KindVariable && !slices.Contains(q.variables, term) {
				q.variables = append(q.variables, term)
			}
		}
	}
	return q
}

// column returns the column of a variable, or -1 for a constant.
func (q *query) column(t rdf.Term) int {
	if t.Kind() != rdf.KindVariable {
		return -1
	}
	return slices.Index(q.variables, t)
}

// step counts a unit of work, and now and then looks whether to stop.
func (q *query) step() error {
	if q.steps++; q.steps%1024 == 0 {
		return context.Cause(q.ctx)
	}
	return nil
}

// maxReadings bounds the cases of a pattern, which has up to three for each
// variable that stands for a property of unknown kind.
const maxReadings = 1000

// compile returns the atoms of each reading of a pattern. There are several if a
// variable could be an object, a data or an annotation property; assumed holds
// the kinds chosen so far.
func (q *query) compile(triples []rdf.Triple, assumed map[rdf.Term]mapping.Kind) ([][]atom, error) {
	p, err := mapping.MapPattern(q.ctx, mapping.NewGraph(triples...), mapping.Options{Known: func(t rdf.Term) mapping.Kind {
		return assumed[t] | q.Kind(t)
	}})
	if err != nil {
		return nil, err
	}
	if p.Untyped.IsZero() {
		atoms, err := q.atomsOf(p)
		for variable, kind := range assumed {
			if kind == mapping.AnnotationProperty {
				atoms = append(atoms, &declaration{query: q, column: q.column(variable), kind: kind, builtIn: true})
			}
		}
		return [][]atom{atoms}, err
	}
	var readings [][]atom
	var refusal error
	for _, kind := range [...]mapping.Kind{mapping.ObjectProperty, mapping.DataProperty, mapping.AnnotationProperty} {
		if q.readings++; q.readings > maxReadings {
			return nil, &errs.LimitError{Limit: "readings of a pattern whose property variables have no declaration", Max: maxReadings, Unit: "cases"}
		}
		choice := map[rdf.Term]mapping.Kind{p.Untyped: kind}
		maps.Copy(choice, assumed)
		more, err := q.compile(triples, choice)
		switch {
		case err == nil:
			readings = append(readings, more...)
		case !isNotDL(err):
			return nil, err
		case refusal == nil:
			refusal = err
		}
	}
	if readings == nil {
		return nil, refusal
	}
	return readings, nil
}

func isNotDL(err error) bool {
	var notDL *mapping.Error
	return errors.As(err, &notDL)
}

func (q *query) atomsOf(p *mapping.Pattern) (atoms []atom, _ error) {
	for _, d := range p.Declarations {
		atoms = append(atoms, &declaration{query: q, column: q.column(d.Name), node: q.Graph.Lookup(d.Name), kind: d.Kind})
	}
	for _, t := range p.Annotations {
		atoms = append(atoms, q.newAsserted(t))
	}
	for i := range p.Axioms {
		t, err := q.newTemplate(p, i)
		if err != nil {
			return nil, err
		}
		atoms = append(atoms, t)
	}
	for _, t := range p.Open {
		atoms = append(atoms, &anyPredicate{asserted: q.newAsserted(t), triple: t})
	}
	return atoms, nil
}
