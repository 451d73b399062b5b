// Package warn finds out why a query or an update may not do what was meant,
// although it follows the standard. It never changes a result.
//
// Warnings have three sources.
//
//   - The text. [InspectQuery] and [InspectUpdate] go through the algebra once,
//     for variables that nothing binds (variables.go), comparisons that cannot
//     hold (never.go) and other stores' extensions (foreign.go).
//   - The data: a pattern that needs a graph which is empty (dataset.go), or a
//     constant that matches nothing while one much like it would (nearmiss.go).
//   - The run. The executor hands a [Watch] the rows on which an expression met
//     an error (watch.go). The planner may have split a filter or moved it ahead
//     of a join, so the Watch finds where the expression was written (site.go,
//     match.go), discounts the rows that another condition rejects anyway
//     (guard.go) or that the author meant to lose (idiom.go), and checks with a
//     small query that the rest would have got that far (confirm.go). It then
//     finds the operator that failed on one of them (example.go), and a cast that
//     mends it (advice.go).
//
// Smaller checks cover parameters (parameters.go), triple terms as subjects
// (tripleterm.go), the triples that a template leaves out (template.go), and what
// OWL 2 DL reasoning assumed of the data (ontology.go).
//
// All go to a [Report] (report.go), which drops repeats and keeps to a limit.
package warn
