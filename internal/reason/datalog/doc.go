// Package datalog keeps the closure of each graph of a store under a regime.
//
// The schema part of each rule is matched once (specialise.go), which leaves a program
// of small rules about particular classes and properties, indexed by the facts that
// they react to (dispatch.go). The schema may itself be derived: a rule comes into the
// program with its support, the schema facts that it was made from, and leaves with it.
//
// Additions are semi-naive (propagate.go). Rules with one premise are chased in memory
// as soon as a fact is found; the others join each round's new facts with the index
// (join.go). Transitive and equality rules, which would be cubic as joins, have
// operators of their own (transitive.go, equality.go).
//
// Deletions delete and rederive (retract.go), but a fact that loses a derivation first
// gets a short search for another proof from what is asserted (prove.go). That stops
// the deletion of one instance from spreading through the classes and hubs it shares.
//
// A thing with many names keeps its facts under one of them (follower.go). Small
// graphs are closed in memory, many at a time (small.go). The search for proofs also
// tells a user why a fact holds (explain.go).
package datalog
