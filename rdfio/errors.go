package rdfio

import "github.com/rdfstore/rdfstore/internal/base/errs"

// SyntaxError reports text that does not follow its grammar. Find it with
// errors.As, as a *SyntaxError. Its fields are:
//
//	File    string // empty if the text has no name
//	Line    int    // from 1; 0 if unknown
//	Column  int    // in characters, from 1; 0 if unknown
//	Text    string // the offending text, shortened
//	Message string // what is wrong, or what was expected
//	Before  string // the line up to the position, shortened; empty if unknown
//	After   string // the line from the position on, likewise
type SyntaxError = errs.SyntaxError

// LimitError reports input that goes past a stated limit. Find it with
// errors.As, as a *LimitError. Its fields are:
//
//	Limit string // which one, such as "nesting depth"
//	Max   int64  // its value
//	Unit  string // what Max counts, such as "bytes"
type LimitError = errs.LimitError
