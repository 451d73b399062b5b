package reason

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/direct"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/rdf"
)

// ErrNotDL matches every *NotDLError.
var ErrNotDL = errors.New("the data is not OWL 2 DL")

// NotDLError reports data to which the Direct Semantics gives no meaning.
type NotDLError struct {
	Reason string     // which rule of OWL 2 DL it breaks
	Quads  []rdf.Quad // asserted quads that together break it
}

func (e *NotDLError) Error() string {
	return fmt.Sprintf("%v: %.*s%s", ErrNotDL, 2*shownLength, e.Reason, listed(e.Quads))
}

func (e *NotDLError) Unwrap() error { return ErrNotDL }

// typed turns the errors of package direct into those that name quads.
func typed(err error, place func(rdf.Triple) (rdf.Quad, error)) error {
	if e, ok := errors.AsType[*mapping.Error](err); ok {
		quads, err := placed(e.Triples, place)
		if err != nil {
			return err
		}
		return &NotDLError{e.Reason, quads}
	}
	if e, ok := errors.AsType[*direct.Inconsistency](err); ok {
		quads, err := placed(e.Triples, place)
		if err != nil {
			return err
		}
		return &InconsistentError{regime.OWLDL, e.Error(), quads}
	}
	return err
}

func placed(triples []rdf.Triple, place func(rdf.Triple) (rdf.Quad, error)) (quads []rdf.Quad, err error) {
	quads = make([]rdf.Quad, len(triples))
	for i := 0; i < len(triples) && err == nil; i++ {
		quads[i], err = place(triples[i])
	}
	return quads, err
}

// badQuestion turns the error of a pattern or a conclusion that is not OWL 2 DL
// into one that blames the caller and not the data.
func badQuestion(what string, err error) error {
	e, ok := errors.AsType[*mapping.Error](err)
	if !ok {
		return err
	}
	quads, _ := placed(e.Triples, func(t rdf.Triple) (rdf.Quad, error) { return t.In(rdf.Term{}), nil })
	// A pattern's blank nodes are variables whose names start as their labels do.
	return errs.Invalid(fmt.Errorf("%s is not OWL 2 DL: %s%s", what, e.Reason, strings.ReplaceAll(listed(quads), "?_:", "_:")))
}
