package datalog

import (
	"sync"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// interner gives terms their IDs. It is safe for concurrent use.
type interner struct {
	mu   sync.Mutex
	dict *dict.Writer
	key  []byte
}

func (in *interner) intern(t rdf.Term) (ids.ID, error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.key = termkey.Append(in.key[:0], t)
	return in.dict.Intern(in.key)
}

func (in *interner) view() *dict.View {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.dict.View()
}

// describeAll is the round that describes every term of the graph, and applies
// the given rules with one premise. The literals are about half of the work and
// have a layer to themselves, so they get a goroutine.
func (r *run) describeAll(rules []*rule) delta {
	activate(rules)
	second := *r.job
	literals := r.closure.start(&second, r.txn)
	literals.adopt(r.program)
	var group parallel.Group
	group.Go(func() error { literals.describeTerms(true); return nil })
	group.Go(func() error { r.describeTerms(false); r.applyAll(rules); return nil })
	if err := group.Wait(); err != nil {
		r.fail(err)
		literals.fail(err)
	}
	d := literals.flush()
	literals.out.close()
	r.fail(literals.err)
	r.linked = append(r.linked, literals.linked...)
	return d.and(r.flush())
}

func (r *run) describeTerms(literals bool) {
	terms := termSet{limit: r.entries(maxRemembered)}
	r.matchIn(asserted, fact{}, func(f fact) bool {
		for position, t := range f {
			if t.IsLiteral() == literals && terms.add(position, t) {
				r.about(t, r.emit)
			}
		}
		return true
	})
}

// about visits the facts that hold of a term wherever it is used.
func (r *run) about(t ids.ID, visit func(fact)) {
	if term := r.term(t); r.err == nil {
		r.subject.id, r.subject.term, r.subject.visit = t, term, visit
		r.theory.regime.About(term, r.subject.emit)
	}
}

func (r *run) factsAbout(t ids.ID) (facts []fact) {
	r.about(t, func(f fact) { facts = append(facts, f) })
	return facts
}

// subject is the state of about, kept so that a call allocates nothing.
type subject struct {
	id    ids.ID
	term  rdf.Term
	visit func(fact)
	emit  func(predicate, object rdf.Term)
}

func (r *run) emitAbout(predicate, object rdf.Term) {
	if f := (fact{r.subject.id, r.idOf(predicate), r.idOf(object)}); r.err == nil {
		r.subject.visit(f)
	}
}

func (r *run) idOf(t rdf.Term) ids.ID {
	if t == r.subject.term {
		return r.subject.id
	}
	id, known := r.theory.vocabulary[t]
	if !known {
		var err error
		id, err = r.terms.intern(t)
		r.fail(err)
	}
	return id
}

// termSet remembers, within a bound, the terms that it has been shown.
type termSet struct {
	last  fact
	seen  factSet
	limit int
}

// add reports whether t, found at a position of a fact, may be new.
func (s *termSet) add(position int, t ids.ID) bool {
	if t == s.last[position] {
		return false
	}
	s.last[position] = t
	s.seen.forgetAbove(s.limit)
	return s.seen.add(&fact{t})
}
