package reason

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// This file has what a store records of a regime. None of its settings holds an ID.

// closureID names a stored closure: that of each graph, or that of their union.
type closureID struct {
	regime string
	union  bool
}

// key names the closure's first layer, the feature that a program must have to keep
// it true, and a setting that is present while it is on. For the closure of each
// graph that setting lists the datatypes.
func (id closureID) key() string {
	if id.union {
		return "regime/" + id.regime + "/union"
	}
	return "regime/" + id.regime
}

func (id closureID) stampKey() string { return id.key() + "/stamp" }
func (id closureID) namesKey() string { return id.key() + "/names" }
func (id closureID) limitKey() string { return id.key() + "/limit" }
func (id closureID) clashKey() string { return id.key() + "/clash" } // only format 1 writes it

func (id closureID) layers() (visible, hidden storage.Layer) {
	return storage.LayerNamed(id.key()), storage.LayerNamed(id.key() + "/hidden")
}

func (id closureID) isOn(snap *storage.Snapshot) bool { return snap.Meta(id.key()) != nil }

// closuresOf returns those of a regime, each after any that it depends on.
func closuresOf(name string, union bool) []closureID {
	if name == regime.OWLDL {
		return []closureID{{name, union}, {upperBound, union}}
	}
	return []closureID{{name, union}}
}

// switchable lists the regimes that can be on.
var switchable = append(slices.Clone(regime.Names), regime.OWLDL)

func storedClosures(snap *storage.Snapshot) (on []closureID) {
	for _, name := range switchable {
		for _, union := range [...]bool{false, true} {
			if !(closureID{name, union}).isOn(snap) {
				break
			}
			on = append(on, closuresOf(name, union)...)
		}
	}
	return on
}

// Enabled returns the names of the regimes that are on, and of those among them
// that keep the closure of the union of all graphs.
func Enabled(snap *storage.Snapshot) (names, withUnion []string) {
	for _, name := range switchable {
		if (closureID{name, false}).isOn(snap) {
			names = append(names, name)
		}
		if (closureID{name, true}).isOn(snap) {
			withUnion = append(withUnion, name)
		}
	}
	return names, withUnion
}

// datatypesOf returns nil if the regime is off.
func datatypesOf(snap *storage.Snapshot, name string) regime.Datatypes {
	if list := snap.Meta(closureID{regime: name}.key()); list != nil {
		return strings.Split(string(list), " ")
	}
	return nil
}

// sizeLimit is the most triples that may be inferred in one graph. Zero is the
// default, which grows with the graph.
type sizeLimit int64

const baseLimit, limitPerTriple = 50_000_000, 50

func limitOf(snap *storage.Snapshot, name string) sizeLimit {
	n, _ := strconv.ParseInt(string(snap.Meta(closureID{regime: name}.limitKey())), 10, 64) // 0 if absent
	return sizeLimit(n)
}

// of returns the check for the size of a closure.
func (l sizeLimit) of(id closureID) func(asserted, inferred int64) error {
	if id.regime == upperBound {
		return upperLimit
	}
	return l.check
}

func (l sizeLimit) check(asserted, inferred int64) error {
	if most := cmp.Or(int64(l), baseLimit+limitPerTriple*asserted); inferred > most {
		return &errs.LimitError{Limit: "closure size", Max: most, Unit: "inferred triples"}
	}
	return nil
}
