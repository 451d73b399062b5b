package catalog

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// The prefixes are one named setting: a line "name namespace" for each, in order
// of name. Neither part can hold white space.
const prefixSetting = "prefixes"

// The setting is written whole at each change and with every root, so it stays small.
const (
	maxPrefixes    = 1000
	maxPrefixBytes = 64 << 10
)

// Prefixes are the names that a store keeps for namespaces. They never change
// once read; a PrefixEditor makes the next ones.
type Prefixes struct {
	Map     map[string]string // by name, without the colon
	encoded []byte
}

// ReadPrefixes returns the prefixes of state. That is last, which may be nil, if
// they have not changed since.
func ReadPrefixes(state *storage.Snapshot, last *Prefixes) *Prefixes {
	encoded := state.Meta(prefixSetting)
	if last != nil && bytes.Equal(last.encoded, encoded) {
		return last
	}
	p := &Prefixes{Map: make(map[string]string), encoded: encoded}
	for line := range strings.Lines(string(encoded)) {
		name, namespace, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
		p.Map[name] = namespace
	}
	return p
}

// CheckPrefix reports why SPARQL and Turtle could not declare a prefix.
func CheckPrefix(name, namespace string) error {
	if lex.PrefixLen(name) != len(name) {
		return errs.Invalid(fmt.Errorf("%.100q is not a valid prefix name", name))
	}
	if err := iri.Check(namespace); err != nil {
		return errs.Invalid(fmt.Errorf("prefix %.100s: %w", name, err))
	}
	return nil
}

// PrefixEditor is a copy of a store's prefixes that can be changed.
type PrefixEditor struct {
	byName map[string]string
	size   int // once encoded
}

// Edit returns an editor that starts from p.
func (p *Prefixes) Edit() *PrefixEditor { return &PrefixEditor{maps.Clone(p.Map), len(p.encoded)} }

// Get returns the namespace that a name stands for, or "".
func (e *PrefixEditor) Get(name string) string { return e.byName[name] }

// Set gives a valid name its namespace, or removes it if that is "". The error is
// a *errs.LimitError, after which nothing has changed.
func (e *PrefixEditor) Set(name, namespace string) error {
	old, exists := e.byName[name]
	size := e.size - lineSize(name, old) + lineSize(name, namespace)
	switch {
	case namespace == "":
		delete(e.byName, name)
	case !exists && len(e.byName) >= maxPrefixes:
		return &errs.LimitError{Limit: "stored prefix", Max: maxPrefixes, Unit: "prefixes"}
	case size > maxPrefixBytes:
		return &errs.LimitError{Limit: "stored prefix", Max: maxPrefixBytes, Unit: "bytes"}
	default:
		e.byName[name] = namespace
	}
	e.size = size
	return nil
}

func lineSize(name, namespace string) int {
	if namespace == "" {
		return 0
	}
	return len(name) + len(namespace) + len(" \n")
}

// Save makes the prefixes part of txn, and returns them. It ends the use of e.
func (e *PrefixEditor) Save(txn *storage.Txn) *Prefixes {
	encoded := make([]byte, 0, e.size)
	for _, name := range slices.Sorted(maps.Keys(e.byName)) {
		encoded = fmt.Appendf(encoded, "%s %s\n", name, e.byName[name])
	}
	txn.SetMeta(prefixSetting, encoded)
	return &Prefixes{Map: e.byName, encoded: encoded}
}
