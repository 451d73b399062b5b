// Package owl is the structural model of OWL 2: entities, class expressions,
// data ranges and the axioms that have a meaning under the Direct Semantics.
// Declarations and annotations entail nothing, so they have no place here.
//
// A Vocabulary numbers everything that an axiom mentions. Each sort (Class,
// DataRange, ObjectProperty, DataProperty, Individual, Literal) is a small
// integer, dense from 0, so it can index a slice. Expressions are hash-consed:
// two are structurally equal exactly when their numbers are, and an expression's
// number is above those of its parts. The constructors sort the operands of a
// set and drop repeats; they simplify nothing else but the cases that they name.
//
// An ontology is a Vocabulary and a slice of Axioms. In an axiom template, the
// name of an entity or a literal may be a variable (rdf.Var).
package owl
