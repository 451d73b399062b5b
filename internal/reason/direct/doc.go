// Package direct answers questions about one RDF graph under the OWL 2 Direct
// Semantics. It knows terms and triples, and no store. Package mapping makes the
// graph into axioms, and package dl decides what follows from them.
//
// A basic graph pattern is answered as Kollia and Glimm describe ("Optimizing
// SPARQL Query Answering over OWL Ontologies", 2013). It is mapped whole to axiom
// templates. A variable stands only for a term of the graph, so a solution is one
// under which each template is entailed, and the pattern is a join of atoms:
//
//	compile.go   pattern → atoms
//	join.go      their order, and the table of solutions
//	template.go  an axiom template, whose candidates are tested
//	monotone.go  the tests that the class hierarchy spares
//	lookup.go    the templates whose answers the reasoner can list
//	asserted.go  declarations, annotations, and triples with a variable predicate
//
// path.go follows property paths over entailed triples, entails.go decides whole
// conclusions, whose blank nodes are existential, and justify.go finds minimal
// sets of axioms behind an entailment or an error.
package direct
