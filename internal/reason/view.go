package reason

import (
	"errors"
	"fmt"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// ErrOff reports a query under a regime that is not switched on.
var ErrOff = errors.New("entailment regime is off")

// View is how to answer a query under a regime.
type View struct {
	Layers    []*index.Set             // to read beside the asserted quads
	Query     *algebra.Query           // the very query given, unless it had to be rewritten
	Functions map[string]expr.Function // that the rewritten query calls
}

// Prepare returns the View for q under the named regime; "" is the simple one. The
// error may be ErrOff or an *InconsistentError.
func Prepare(snap *storage.Snapshot, name string, q *algebra.Query) (View, error) {
	if isSimple(name) {
		return View{Query: q}, nil
	}
	if err := regime.Check(name); err != nil {
		return View{}, errs.Invalid(err)
	}
	if !isOn(snap, name) {
		return View{}, fmt.Errorf("%w: %s has not been enabled for this store", ErrOff, name)
	}
	if err := checkConsistent(snap, name); err != nil {
		return View{}, err
	}
	visible, hidden := layersOf(name)
	w := rewriter{regime: regime.New(name, datatypesOf(snap, name)), dict: snap.Dict(), hidden: snap.Layer(hidden)}
	v := View{Layers: []*index.Set{snap.Layer(visible)}, Query: q}
	if w.changes(q.Pattern) {
		rewritten := *q
		rewritten.Pattern = w.pattern(q.Pattern)
		v.Query, v.Functions = &rewritten, map[string]expr.Function{isCanonical: w.isCanonical}
	}
	return v, w.err
}
