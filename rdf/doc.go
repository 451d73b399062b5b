// Package rdf is the data model of RDF 1.2: terms, triples, quads, graphs and
// datasets. It depends on the standard library only.
//
// A [Term] is a small value that compares with == and works as a map key. Make
// one with [IRI], [Blank], [String], [LangString] or [Literal], or from a Go
// value with [Integer], [Decimal], [Double], [Boolean], [DateTime], [Date] or
// [Duration]:
//
//	ada := rdf.IRI("http://example.org/ada")
//	born := rdf.IRI("http://example.org/born")
//	quad := rdf.Quad{Subject: ada, Predicate: born, Object: rdf.Integer(1815)}
//
// A literal keeps its spelling: 1, 01 and 1.0 are three terms. The only
// folding is that "a" is "a"^^xsd:string and that language tags are in lower
// case. Constructors never fail; stores and writers call [Quad.Validate] on
// what they are given.
//
// # Blank nodes
//
// A blank node is a label in a [Scope]. Each document that is read and each
// query result has a scope of its own, so labels never match by accident. For
// the same reason two graphs that say the same are rarely equal term by term:
// compare them with [Graph.Equivalent], which looks for a renaming of their
// blank nodes.
//
// # Statements about statements
//
// A [TripleTerm] stands for a triple without asserting it. To say where a triple
// came from, give it a reifier, and describe that:
//
//	reifies := rdf.IRI("http://www.w3.org/1999/02/22-rdf-syntax-ns#reifies")
//	claim := rdf.Triple{rdf.Blank("r"), reifies, rdf.TripleTerm(ada, born, rdf.Integer(1815))}
//
// # Patterns
//
// A [Triple] that holds a [Var] is a triple pattern, and a set of them is a
// [BGP], which a store can match without any query text.
package rdf
