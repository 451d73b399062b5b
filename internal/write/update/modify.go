package update

import (
	"cmp"
	"context"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// modify is DELETE/INSERT. The solutions come from a snapshot, so deletions can
// be made as they arrive; insertions wait in a Sorter until all are made.
func (e *Editor) modify(ctx context.Context, op *algebra.Modify, env Env) error {
	rows, err := env.Select(ctx, op.Where)
	if err != nil {
		return err
	}
	defer rows.Close()
	m := modification{Editor: e, inserts: bulk.NewSorter(ctx, env.Load), leftOut: env.LeftOut}
	defer m.inserts.Close()
	deletes, inserts := compile(op.Delete, op.Where.Vars), compile(op.Insert, op.Where.Vars)
	for rows.Next() {
		row := rows.Row()
		clear(m.fresh)
		for i := range deletes {
			if err := m.delete(&deletes[i], row); err != nil {
				return err
			}
		}
		for i := range inserts {
			if err := m.insert(&inserts[i], row); err != nil {
				return err
			}
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	return m.inserts.MergeInto(e.txn, storage.Asserted)
}

// A template is one quad of a DELETE or INSERT clause.
type template [4]slot

// A slot is one position of a template.
type slot struct {
	written rdf.Term
	column  int              // of a variable in the solutions, or -1
	columns map[rdf.Term]int // for a triple term: that of every variable, plus 1

	// The last term put here and its ID, which saves most dictionary lookups.
	term rdf.Term
	id   ids.ID
}

func compile(quads []rdf.Quad, vars []algebra.Var) []template {
	columns := make(map[rdf.Term]int, len(vars))
	for i, v := range vars {
		columns[rdf.Var(string(v))] = i + 1
	}
	templates := make([]template, len(quads))
	for i, q := range quads {
		for j, term := range places(q) {
			templates[i][j] = slot{written: term, column: columns[term] - 1, columns: columns}
		}
	}
	return templates
}

// fill returns the terms of t for a solution, and whether none is unbound.
func (t *template) fill(row []rdf.Term) (terms [4]rdf.Term, complete bool) {
	for i := range t {
		terms[i] = t[i].written
		if terms[i].Kind() == rdf.KindTriple {
			if terms[i] = t[i].fillTriple(row); nested.Has(terms[i], rdf.KindVariable) {
				return terms, false
			}
		}
		if terms[i].Kind() != rdf.KindVariable {
			continue
		}
		if t[i].column < 0 || row[t[i].column].IsZero() {
			return terms, false
		}
		terms[i] = row[t[i].column]
	}
	return terms, true
}

// fillTriple returns the triple term of s with its bound variables replaced.
func (s *slot) fillTriple(row []rdf.Term) rdf.Term {
	return nested.Map(s.written, func(leaf rdf.Term) rdf.Term {
		if leaf.Kind() != rdf.KindVariable || s.columns[leaf] == 0 {
			return leaf
		}
		return cmp.Or(row[s.columns[leaf]-1], leaf)
	})
}

type modification struct {
	*Editor
	inserts  *bulk.Sorter
	leftOut  func(template, filled rdf.Quad)
	fresh    blanks // those of the template, anew for each solution
	computed blanks // those that BNODE or a SERVICE put in the solutions
}

func (m *modification) delete(t *template, row []rdf.Term) (err error) {
	terms, complete := t.fill(row)
	if !complete {
		return nil
	}
	var quad ids.Quad
	for i, term := range terms {
		if s := &t[i]; term != s.term {
			s.term = term
			if s.id, err = m.find(term); err != nil {
				return err
			}
		}
		if quad[i] = t[i].id; quad[i] == ids.None && !term.IsZero() {
			return nil
		}
	}
	return m.txn.Delete(storage.Asserted, quad)
}

// insert leaves out a quad that is not RDF, such as one with a literal for its
// subject, as SPARQL asks.
func (m *modification) insert(t *template, row []rdf.Term) (err error) {
	terms, complete := t.fill(row)
	q := rdf.Quad{Subject: terms[ids.S], Predicate: terms[ids.P], Object: terms[ids.O], Graph: terms[ids.G]}
	if !complete || q.Validate() != nil {
		if complete && nested.Depth(q.Object) > rdf.MaxNesting {
			return errTooDeep
		}
		if m.leftOut != nil {
			m.leftOut(rdf.Quad{Subject: t[ids.S].written, Predicate: t[ids.P].written, Object: t[ids.O].written, Graph: t[ids.G].written}, q)
		}
		return nil
	}
	var quad ids.Quad
	for i, term := range terms {
		s := &t[i]
		// A written blank node is new for each solution, and a triple term may hold one.
		if kind := s.written.Kind(); term != s.term || kind == rdf.KindBlank || kind == rdf.KindTriple {
			s.term = term
			if s.id, err = m.internWritten(s.written, term, &m.fresh, &m.computed); err != nil {
				return err
			}
		}
		quad[i] = s.id
	}
	return m.inserts.Add(quad)
}
