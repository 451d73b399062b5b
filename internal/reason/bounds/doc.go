// Package bounds turns the schema of an OWL 2 DL ontology into two Datalog programs,
// after PAGOdA (Zhou, Cuenca Grau, Nenov, Kaminski and Horrocks, 2015). Run over the
// facts, the lower one gives triples that are entailed. The upper one gives all that
// are, and perhaps more, provided that the ontology is consistent.
//
// The lower program has each axiom as far as it is a rule. The upper one adds:
//
//   - every alternative of a disjunction, all at once;
//   - one shared witness for each existential restriction, in the place of one for
//     each instance;
//   - a merge of any two values where only some of many have to be the same.
//
// A contradiction is a fact like any other in it, and does not spread. If there is
// none, the upper bound is a model, so the ontology is consistent. If there is, or if a
// triple is in the upper bound alone, a full reasoner has to decide. It needs only the
// facts that the upper program derives these from.
//
//	program.go   axioms → rules, and what a query needs to know of them
//	class.go     class expressions, in negation normal form
//	data.go      data properties and ranges
//	subsume.go   what follows from a witness or by cases, whatever the facts
//	rule.go      rules as text, in which form a store keeps them
//	regime.go    the regime under which package datalog runs them
package bounds
