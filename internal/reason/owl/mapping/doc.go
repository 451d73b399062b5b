// Package mapping turns RDF triples into the axioms of package owl, as the W3C's
// "OWL 2 Mapping to RDF Graphs" lays down, and checks that they are OWL 2 DL. The
// same code maps a basic graph pattern to axiom templates. Each axiom remembers
// its triples.
//
// It takes three passes over a Graph:
//
//  1. survey.go reads the declarations, and finds the nodes that are syntax: the
//     blank nodes of expressions and lists, and the parts of SWRL rules.
//  2. infer.go settles the kind of each property that has no declaration.
//  3. axioms.go makes an axiom of each triple that is not syntax, and calls
//     expressions.go for its operands.
//
// Real ontologies are often only nearly DL, so what has one reading is accepted:
// missing declarations, lists of one member, a restriction with a name. SWRL rules
// are left out with a warning. Anything else is an *Error that names the triples.
package mapping
