// Package errs holds the errors that several layers raise and that the public
// packages export under their own names.
package errs

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
)

// Errors to test for with errors.Is.
var (
	ErrBusy        = errors.New("the store's total memory is in use: try again later")
	ErrLocked      = errors.New("store is locked")
	ErrCorrupt     = errors.New("store is corrupt")
	ErrClosed      = errors.New("store is closed")
	ErrNewerFormat = errors.New("store has a newer format")
	ErrNoSpace     = errors.New("not enough disk space")
	ErrReadOnly    = errors.New("store is read-only")
	ErrNotStore    = errors.New("not a store")
)

// Corrupt returns an error that matches ErrCorrupt and says what was found.
func Corrupt(finding string) error { return fmt.Errorf("%w: %s", ErrCorrupt, finding) }

// Invalid marks err as the fault of what the caller gave. The result matches
// rdf.ErrInvalid as well, and has the same message.
func Invalid(err error) error { return invalid{err} }

type invalid struct{ err error }

func (e invalid) Error() string   { return e.err.Error() }
func (e invalid) Unwrap() []error { return []error{e.err, rdf.ErrInvalid} }

// SyntaxError reports text that does not follow its grammar.
type SyntaxError struct {
	File    string // empty if the text has no name
	Line    int    // from 1; 0 if unknown
	Column  int    // in characters, from 1; 0 if unknown
	Text    string // the offending text, shortened; empty at the end of the input
	Message string // what is wrong, or what was expected

	// The line itself, up to the position and from it on, each shortened with "…".
	// Both are empty if the line is not known.
	Before, After string
}

func (e *SyntaxError) Error() string {
	var b strings.Builder
	if e.File != "" {
		b.WriteString(e.File + ": ")
	}
	if e.Line > 0 {
		fmt.Fprintf(&b, "line %d", e.Line)
		if e.Column > 0 {
			fmt.Fprintf(&b, ", column %d", e.Column)
		}
		b.WriteString(": ")
	}
	if e.Text != "" {
		fmt.Fprintf(&b, "at %q: ", e.Text)
	}
	b.WriteString(e.Message)
	return b.String()
}

// LimitError reports that an input or a query went past a stated limit.
type LimitError struct {
	Limit string // which one, such as "query memory"
	Max   int64  // its value
	Unit  string // what Max counts, such as "bytes"
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("%s limit of %d %s exceeded", e.Limit, e.Max, e.Unit)
}
