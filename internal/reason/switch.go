package reason

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// What a store records of a regime, beside its layers. None of it holds an ID.
func datatypesKey(name string) string { return "regime/" + name } // present while it is on
func stampKey(name string) string     { return "regime/" + name + "/stamp" }
func clashKey(name string) string     { return "regime/" + name + "/clash" }

// featureOf names what a program must know to keep a regime's inferences true.
func featureOf(name string) string { return "regime/" + name }

func layersOf(name string) (visible, hidden storage.Layer) {
	return storage.LayerNamed(featureOf(name)), storage.LayerNamed(featureOf(name) + "/hidden")
}

// datatypesOf returns nil if the regime is off.
func datatypesOf(snap *storage.Snapshot, name string) regime.Datatypes {
	if list := snap.Meta(datatypesKey(name)); list != nil {
		return strings.Split(string(list), " ")
	}
	return nil
}

func isOn(snap *storage.Snapshot, name string) bool { return snap.Meta(datatypesKey(name)) != nil }

// Enabled returns the names of the regimes that are on.
func Enabled(snap *storage.Snapshot) (names []string) {
	for _, name := range regime.Names {
		if isOn(snap, name) {
			names = append(names, name)
		}
	}
	return names
}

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
	datatypes, err := regime.Recognised(name, chosen)
	if err != nil {
		return nil, errs.Invalid(err)
	}
	return datatypes, nil
}

// Enable switches a regime on and works out its inferences, unless it is on with
// the same datatypes already.
func (r *Reasoner) Enable(ctx context.Context, txn *storage.Txn, name string, chosen []string) error {
	datatypes, err := recognised(name, chosen)
	if datatypes == nil {
		return err
	}
	now, err := txn.Current()
	if err != nil || slices.Equal(datatypes, datatypesOf(now, name)) {
		return err
	}
	if err := r.Disable(ctx, txn, name); err != nil {
		return err
	}
	k, err := r.open(txn, name, datatypes)
	if err != nil {
		return err
	}
	if err := k.Build(ctx, txn); err != nil {
		return err
	}
	if err := recordClash(ctx, txn, name, k.Closure, nil); err != nil {
		return err
	}
	txn.SetMeta(datatypesKey(name), []byte(strings.Join(datatypes, " ")))
	txn.SetRequired(featureOf(name), true)
	r.keep(txn, name, k)
	return r.checkpoint(txn, nil)
}

// Disable switches a regime off and drops its inferences.
func (r *Reasoner) Disable(ctx context.Context, txn *storage.Txn, name string) error {
	if isSimple(name) {
		return errs.Invalid(errors.New("the simple regime cannot be switched off"))
	}
	if err := regime.Check(name); err != nil {
		return errs.Invalid(err)
	}
	if err := r.Maintain(ctx, txn); err != nil {
		return err
	}
	delete(r.kept, name)
	for _, key := range []string{datatypesKey(name), stampKey(name), clashKey(name)} {
		txn.SetMeta(key, nil)
	}
	txn.SetRequired(featureOf(name), false)
	visible, hidden := layersOf(name)
	return r.checkpoint(txn, cmp.Or(txn.DropLayer(visible), txn.DropLayer(hidden)))
}
