// Package conformance holds the tests of what queries and updates mean: the W3C
// suites, the rules of docs/semantics.md, and random comparisons of the engine
// with package naive. It has no code of its own.
package conformance
