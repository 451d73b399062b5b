package store

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/warn"
	"github.com/rdfstore/rdfstore/internal/reason"
	"github.com/rdfstore/rdfstore/internal/reason/dl"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// ErrNotDL matches every [NotDLError].
var ErrNotDL = reason.ErrNotDL

// NotDLError reports a query under [OWLDL] that reads a graph, or a merge of graphs,
// which is not an OWL 2 DL ontology or imports one that is missing. Its fields are
// Reason, the rule that is broken, and Quads, asserted quads that together break it.
// Writes and other queries go on working.
type NotDLError = reason.NotDLError

var importCount atomic.Int64

// Import gives [OWLDL] the ontology that owl:imports means by an IRI. Without it, an
// import must be a stored graph; none is ever fetched. [DB.Reason] stores the
// ontology as the named graph of that IRI, and fails if that holds something else.
//
// The graph is copied. Use the Option again, so that queries can share their reasoning.
func Import(iri string, ontology rdf.Graph) Option {
	err := rdf.IRI(iri).Validate()
	for i := 0; i < len(ontology) && err == nil; i++ {
		err = ontology[i].In(rdf.Term{}).Validate()
	}
	in := reason.NewImport(iri, ontology, importCount.Add(1))
	return func(s *settings) {
		s.check("an import", err)
		s.direct.Imports = append([]*reason.Import{in}, s.direct.Imports...) // the last given wins
	}
}

// ReasoningProgress tells how far reasoning under [OWLDL] is.
type ReasoningProgress struct {
	Step        string // what is being worked out, for people to read
	Done, Total int    // Total is 0 if it is not known
}

// OnReasoning makes reasoning under [OWLDL] call fn from time to time, one call at a
// time, perhaps on another goroutine. It must not use the DB.
func OnReasoning(fn func(ReasoningProgress)) Option {
	return func(s *settings) {
		if s.direct.Progress = nil; fn != nil {
			s.direct.Progress = func(p dl.Progress) { fn(ReasoningProgress(p)) }
		}
	}
}

func (w *watch) ofOntology(messages []string) {
	if w != nil {
		w.report.Ontology(messages)
	}
}

func (s *settings) warnOfOntology(messages []string) {
	if s.onWarning != nil {
		var report warn.Report
		report.Ontology(messages)
		for _, w := range report.Warnings {
			s.onWarning(Warning(w))
		}
	}
}

// storeImports puts the imports of s into named graphs.
func (tx *Tx) storeImports(s *settings) error {
	ctx := tx.txn.Context()
	if len(s.direct.Imports) > 0 && s.regime != OWLDL {
		return errs.Invalid(errors.New("only owl-dl follows imports"))
	}
	for _, in := range s.direct.Imports {
		var stored rdf.Graph
		for q, err := range tx.Quads(ctx, rdf.Triple{}, in.IRI) {
			if err != nil {
				return err
			}
			stored = append(stored, q.Triple())
		}
		if stored != nil {
			if same, err := stored.Equivalent(ctx, in.Triples); err != nil {
				return err
			} else if !same {
				return errs.Invalid(fmt.Errorf("cannot store the import %v: the graph of that name holds other triples, so drop it first", in.IRI))
			}
			continue
		}
		for _, t := range in.Triples {
			if err := tx.Add(t.In(in.IRI)); err != nil {
				return err
			}
		}
	}
	return nil
}

// review warns of what is wrong with the default graph as an ontology.
func (db *DB) review(ctx context.Context, s *settings) {
	if s.regime != OWLDL || s.onWarning == nil {
		return
	}
	var findings []string
	request := s.request(nil)
	request.Direct.Imports = nil // they are stored by now
	l, err := db.reader.open(ctx, s, func(l *lease, state *storage.Snapshot) error {
		findings = db.reasoner.Review(l.ctx, state, request)
		return nil
	})
	if err == nil { // the regime is on either way
		l.release()
		s.warnOfOntology(findings)
	}
}
