package main

import (
	"os"

	"github.com/rdfstore/rdfstore/store"
)

func warn(message string) { note("warning: " + withFlags(message)) }

// warnings holds those of a query or an update until its output is written, so
// that on a terminal they come under the table and not in the middle of it.
type warnings []string

func (w *warnings) option() store.Option {
	return store.OnWarning(func(warning store.Warning) { *w = append(*w, warning.Message) })
}

func (w *warnings) print() {
	for _, message := range *w {
		warn(message)
	}
}

// newStoreWarning returns what to say once a store has been opened in dir, for a
// command that is not expected to make one: the name may be a slip. It is "" if
// there is a store already.
func newStoreWarning(dir string) string {
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return ""
	}
	return "there was no store in " + dir + ", so a new one was made"
}
