package reason

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

func isSimple(name string) bool { return name == "" || name == regime.Simple }

// recognised checks a choice of regime and datatypes. It returns nil for simple.
func recognised(name string, chosen []string) (regime.Datatypes, error) {
	if isSimple(name) {
		if len(chosen) > 0 {
			return nil, errs.Invalid(errors.New("the simple regime recognises no datatypes"))
		}
		return nil, nil
	}
	if err := regime.Check(name); err != nil {
		return nil, errs.Invalid(err)
	}
	if name == regime.OWLDL && len(chosen) > 0 {
		return nil, errDirectDatatypes
	} else if name == regime.OWLDL {
		return regime.Datatypes{"all"}, nil
	}
	datatypes, err := regime.Recognised(name, chosen)
	if err != nil {
		return nil, errs.Invalid(err)
	}
	return datatypes, nil
}

// Settings says how to switch a regime on.
type Settings struct {
	Datatypes   []string // as the user chose them
	Union       bool     // keep the closure of the union of all graphs too; false leaves that as it is
	MaxInferred int64    // for each closure; zero leaves the limit as it is
}

// Enable switches a regime on, and works out the inferences that the store lacks.
// With other datatypes than before, that is all of them.
func (r *Reasoner) Enable(ctx context.Context, txn *storage.Txn, name string, s Settings) error {
	datatypes, err := recognised(name, s.Datatypes)
	if datatypes == nil {
		return err
	}
	if err := r.Maintain(ctx, txn); err != nil {
		return err
	}
	now, err := txn.Current()
	if err != nil {
		return err
	}
	limit := cmp.Or(sizeLimit(s.MaxInferred), limitOf(now, name))
	unchanged := slices.Equal(datatypes, datatypesOf(now, name))
	for _, id := range slices.Concat(closuresOf(name, false), closuresOf(name, true)) {
		on := id.isOn(now)
		if err == nil && (on && !unchanged || !on && (!id.union || s.Union)) {
			err = r.build(ctx, txn, id, datatypes, limit)
		}
	}
	if limit != 0 {
		txn.SetMeta(closureID{regime: name}.limitKey(), strconv.AppendInt(nil, int64(limit), 10))
	}
	return r.checkpoint(txn, err)
}

func (r *Reasoner) build(ctx context.Context, txn *storage.Txn, id closureID, datatypes regime.Datatypes, limit sizeLimit) error {
	if err := r.drop(txn, id); err != nil {
		return err
	}
	c, err := r.open(txn.Dict(), id, datatypes)
	if err != nil {
		return err
	}
	if err := c.Build(ctx, r.work(txn, limit.of(id)), txn); err != nil {
		return err
	}
	if id.union {
		txn.SetMeta(id.key(), []byte("on"))
	} else {
		txn.SetMeta(id.key(), []byte(strings.Join(datatypes, " ")))
	}
	txn.SetRequired(id.key(), true)
	r.keep(txn, id, &keptClosure{Closure: c})
	return nil
}

// Disable switches a regime off and drops its inferences, or only those of the
// union of all graphs.
func (r *Reasoner) Disable(ctx context.Context, txn *storage.Txn, name string, onlyUnion bool) error {
	if isSimple(name) {
		return errs.Invalid(errors.New("the simple regime cannot be switched off"))
	}
	if err := regime.Check(name); err != nil {
		return errs.Invalid(err)
	}
	if err := r.Maintain(ctx, txn); err != nil {
		return err
	}
	closures, err := closuresOf(name, true), error(nil)
	if !onlyUnion {
		closures = append(closures, closuresOf(name, false)...)
	}
	for _, id := range closures {
		err = cmp.Or(err, r.drop(txn, id))
	}
	if name == regime.OWLDL && !onlyUnion {
		r.ontologies.forget()
	}
	return r.checkpoint(txn, err)
}

func (r *Reasoner) drop(txn *storage.Txn, id closureID) error {
	delete(r.kept, id)
	for _, key := range []string{id.key(), id.stampKey(), id.namesKey(), id.limitKey(), id.clashKey()} {
		txn.SetMeta(key, nil)
	}
	txn.SetRequired(id.key(), false)
	visible, hidden := id.layers()
	return cmp.Or(txn.DropLayer(visible), txn.DropLayer(hidden))
}
