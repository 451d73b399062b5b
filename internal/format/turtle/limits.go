package turtle

import (
	"fmt"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/rdf"
)

// The limits that docs/input.md states for every format.
const (
	// MaxStatement bounds the text that a parser holds at once, and so the
	// size of a term.
	MaxStatement = 256 << 20
	// MaxDepth bounds the nesting of brackets, lists and elements.
	MaxDepth = 10_000
	// MaxNamespace bounds a prefix's IRI and the base IRI, which a few bytes of
	// input can repeat.
	MaxNamespace = 16 << 10
)

// TooLarge returns the error for text past MaxStatement.
func TooLarge() error {
	return &errs.LimitError{Limit: "term or statement size", Max: MaxStatement, Unit: "bytes"}
}

// TooDeep returns the error for nesting past MaxDepth.
func TooDeep() error {
	return &errs.LimitError{Limit: "nesting depth", Max: MaxDepth, Unit: "levels"}
}

// TermTooDeep returns the error for triple terms that nest past rdf.MaxNesting.
func TermTooDeep() error {
	return &errs.LimitError{Limit: "triple term nesting", Max: rdf.MaxNesting, Unit: "levels"}
}

// NamespaceTooLong returns the error for an IRI past MaxNamespace.
func NamespaceTooLong() error {
	return &errs.LimitError{Limit: "prefix or base IRI size", Max: MaxNamespace, Unit: "bytes"}
}

// At adds the file and, unless it is 0, the line to an error that has no place
// for them.
func (o *Options) At(line int, err error) error {
	if line > 0 {
		err = fmt.Errorf("line %d: %w", line, err)
	}
	if o.File != "" {
		err = fmt.Errorf("%s: %w", o.File, err)
	}
	return err
}
