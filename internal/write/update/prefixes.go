package update

import (
	"cmp"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
)

// Prefixes returns the store's prefixes with the transaction's changes. last, which
// may be nil, saves decoding them if they are the same.
func (e *Editor) Prefixes(last *catalog.Prefixes) *catalog.Prefixes {
	if e.prefixes == nil {
		e.prefixes = catalog.ReadPrefixes(e.txn.Base(), last)
	}
	return e.prefixes
}

// SetPrefix stores a valid prefix, or removes it if namespace is "". An error
// changes nothing.
func (e *Editor) SetPrefix(name, namespace string) error {
	edit := e.Prefixes(nil).Edit()
	if err := edit.Set(name, namespace); err != nil {
		return err
	}
	e.prefixes = edit.Save(e.txn)
	return nil
}

// PrefixWarning says why a document's prefix was not stored.
type PrefixWarning struct{ Code, Message string }

// TakePrefixWarnings returns the warnings of the loads since the last call.
func (e *Editor) TakePrefixWarnings() []PrefixWarning {
	warnings := e.prefixWarnings
	e.prefixWarnings = nil
	return warnings
}

// rememberPrefixes stores the prefixes of documents that have been read. A name
// keeps its first namespace, so no load changes what a working query means. A
// folder may hold thousands of files that disagree, so each name warns once.
func (e *Editor) rememberPrefixes(docs []*input.Document) {
	var edit *catalog.PrefixEditor
	disputed, full := make(map[string]bool), false
	for _, doc := range docs {
		warn := func(code, format string, args ...any) {
			message := cmp.Or(doc.Name(), "the document") + fmt.Sprintf(format, args...)
			e.prefixWarnings = append(e.prefixWarnings, PrefixWarning{code, message})
		}
		for _, p := range doc.Prefixes() {
			if edit == nil {
				edit = e.Prefixes(nil).Edit()
			}
			switch stored := edit.Get(p.Name); {
			case stored == "":
				if err := edit.Set(p.Name, p.Namespace); err != nil && !full {
					full = true
					warn("prefix-limit", " has prefixes that the store does not remember, from %.100q on: %v", p.Name+":", err)
				}
			case stored != p.Namespace && !disputed[p.Name]:
				disputed[p.Name] = true
				warn("prefix-conflict", " declares the prefix %.100q as <%.200s>, but in queries it stays <%.200s>, which came first; the data is not affected",
					p.Name+":", p.Namespace, stored)
			}
		}
	}
	if edit != nil {
		e.prefixes = edit.Save(e.txn)
	}
}
