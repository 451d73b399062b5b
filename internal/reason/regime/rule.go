package regime

import (
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// Rule concludes Head from each match of Schema and Body together. The split
// changes only the cost: Schema is matched ahead of time, and each of its matches
// leaves a small rule about particular classes and properties.
type Rule struct {
	Schema, Body, Head []rdf.Triple

	// Distinct names two variables that must differ, if it is not zero.
	Distinct [2]rdf.Term
	// Test, if set, must hold of the values of the variables Tested.
	Test   func(a, b rdf.Term) bool
	Tested [2]rdf.Term

	// Expand, if set, gives the Body for the members of the non-empty RDF list
	// that starts at List, a variable of Schema.
	Expand func(members []rdf.Term) []rdf.Triple
	List   rdf.Term
	// Decode, if set, gives the whole of a rule with no Schema and one conclusion. It
	// is written in the term that List, a variable of Schema, matches.
	Decode func(text rdf.Term) (Rule, error)

	// Substitutes marks a rule "?a same ?b, triple with ?a => triple with ?b" in
	// a regime whose other rules make same symmetric and transitive.
	Substitutes bool
}

// rule reads "schema | body => head", where each part is triples separated by
// commas and the schema may be absent.
func rule(text string) Rule {
	premises, head, _ := strings.Cut(text, "=>")
	schema, body, found := strings.Cut(premises, "|")
	if !found {
		schema, body = "", schema
	}
	return Rule{Schema: triples(schema), Body: triples(body), Head: triples(head)}
}

// constraint returns a rule that finds ?x to be part of an inconsistency.
func constraint(reason, premises string) Rule {
	r := rule(premises)
	r.Head = []rdf.Triple{{rdf.Var("x"), Clash, rdf.String(reason)}}
	return r
}

func (r Rule) distinct(a, b string) Rule {
	r.Distinct = [2]rdf.Term{term(a), term(b)}
	return r
}

func (r Rule) when(test func(a, b rdf.Term) bool, a, b string) Rule {
	r.Test, r.Tested = test, [2]rdf.Term{term(a), term(b)}
	return r
}

func (r Rule) overList(list string, expand func(members []rdf.Term) []rdf.Triple) Rule {
	r.List, r.Expand = term(list), expand
	return r
}

func triples(text string) (all []rdf.Triple) {
	for part := range strings.SplitSeq(text, ",") {
		if words := strings.Fields(part); len(words) > 0 {
			all = append(all, rdf.Triple{term(words[0]), term(words[1]), term(words[2])})
		}
	}
	return all
}

// each returns the triples of text once for every name, put in the place of "*".
func each(names, text string) (all []rdf.Triple) {
	for name := range strings.FieldsSeq(names) {
		all = append(all, triples(strings.ReplaceAll(text, "*", name))...)
	}
	return all
}

// term reads a ?variable, a $helper, a prefixed name, an integer or "a".
func term(word string) rdf.Term {
	if n, err := strconv.ParseInt(word, 10, 64); err == nil {
		return rdf.Integer(n)
	}
	switch {
	case word == "a":
		return rdf.IRI(vocab.RDFType)
	case word[0] == '?':
		return rdf.Var(word[1:])
	case word[0] == '$':
		return rdf.IRI(helperPrefix + word[1:])
	}
	prefix, local, _ := strings.Cut(word, ":")
	return rdf.IRI(vocab.Prefixes[prefix] + local)
}
