// Package rewrite respells the algebra of a query, so that the ways to write one
// question reach the planner in the form that it handles best. Every rewrite keeps
// the multiset of solutions, and none looks at the data.
//
//	SELECT * {
//	  { SELECT ?s (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?s }
//	  BIND(CONCAT("urn:", "a") AS ?name)
//	  FILTER(STR(?s) = ?name)
//	}
//
// [Query] (rewrite.go) takes each condition of a filter through these steps:
//
//   - Calls on constants are evaluated (fold.go): ?name is bound to "urn:a".
//   - What BIND and VALUES say of a variable is put in (known.go), which makes the
//     condition STR(?s) = "urn:a".
//   - The text of a subject, a predicate or a graph becomes its IRI (lookup.go):
//     ?s = <urn:a>, which the planner looks up in an index.
//   - The condition moves below grouping, DISTINCT and ORDER BY (subquery.go), so
//     only one group is made.
//   - Alternatives that look up different variables become a union (alternatives.go).
//
// Other rewrites give the planner larger joins to order. BIND, FILTER, OPTIONAL and
// MINUS are lifted out of a join, a table of one row is written into its triple
// patterns, and an EXISTS with no variables of its own becomes part of it (join.go).
// So does an OPTIONAL whose unmatched rows a filter drops (optional.go). A table
// with UNDEF is split (table.go), and so are counts over one pattern (counts.go).
//
// A join with a table that has UNDEF becomes a union (table.go), and several counts
// over one triple pattern get a grouping each (counts.go).
//
// What a pattern binds is worked out in binding.go.
//
// Within EXISTS and LATERAL the outer row's values are substituted for variables.
// There a variable may have a value although the pattern left it unbound, and the
// rewrites that depend on its being unbound are left out.
package rewrite
