// Package expr evaluates SPARQL expressions and aggregates over columns of IDs.
//
// [Compile] turns an expression into a [Program], a tree of nodes (program.go).
// Its operators and keywords are listed in builtins.go, and the functions that are
// called by IRI in xpath.go and cast.go. Each goroutine runs a Program with its own
// [Evaluator], which has a register for each node, so that a row allocates nothing.
//
// A row is given as little work as will do:
//
//   - A filter is split at &&, and = with a constant is decided by IDs (filter.go, equal.go).
//   - Kernels compute comparisons, arithmetic, casts to numbers and logic for many rows
//     in one loop, and leave only the rows that IDs do not decide (kernel.go).
//   - A result that depends on one variable is memoised by that variable's ID
//     (memo.go), and one that depends on none is computed once. Neither is done for
//     a volatile expression, such as one that calls RAND.
//   - A register holds a term as its ID, its text or its value, and gets the other
//     forms only if an operator asks for them (value.go).
//   - Text is fetched for many rows at once (keys.go), and passes between string
//     functions without becoming a term (text.go).
//
// An expression error is a nil value, or a false ok. An error that ends the query,
// such as a limit, is also kept in the Evaluator, which returns it after the batch.
//
// The aggregates start at accumulator.go. What values mean is in package xsd, and
// regular expressions are in package regex.
package expr
