// Package datarange is the datatype map of OWL 2. It gives each literal its
// Value and each data range its Set of values. Sets are closed under
// intersection, union and complement, and know their exact size, which is all
// that a reasoner needs to decide constraints on data.
//
// The values fall into disjoint families, each with its own form of set:
//
//   - Real numbers, floats, doubles, booleans and dateTimes lie on a line, which
//     a set cuts into pieces (line.go, ordered.go).
//   - Strings, IRIs and binary data are cut by length, with a finite automaton
//     for each piece (text.go, automaton.go).
//   - Strings with a language tag have one such set for each language range, and
//     the values of any other datatype are all in a set or all outside (keyed.go).
//
// On top of these a Set lists single values that are exceptions.
//
// A datatype outside the map, such as xsd:date, is opaque: its values belong to
// no other datatype and it has no facets. Two of its literals have the same
// value if they have the same canonical form in XML Schema or, for a datatype
// that is not known at all, the same lexical form.
package datarange
