package main

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/reason/functional"
	"github.com/rdfstore/rdfstore/internal/reason/owl"
	"github.com/rdfstore/rdfstore/internal/reason/owl/mapping"
	"github.com/rdfstore/rdfstore/rdf"
)

var errNoAnswer = errors.New("no answer from Konclude in time")

// runKonclude runs Konclude on a file of the workspace, and returns its log. It
// writes its answer to answer.owx.
func (b *owlBenchmark) runKonclude(ctx context.Context, task, file string) (string, error) {
	answer, err := b.fresh("answer.owx")
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, b.patience, errNoAnswer)
	defer cancel()
	var log strings.Builder
	cmd := command(ctx, b.konclude, task, "-w", "2", "-i", b.path(file), "-o", answer) // it hangs with one worker
	cmd.Stdout = &log
	if _, err = execute(cmd); ctx.Err() != nil {
		return "", context.Cause(ctx)
	} else if _, complaint, failed := strings.Cut(log.String(), "{error}"); failed && err == nil && !strings.Contains(complaint, "inconsistent") {
		err = fmt.Errorf("an error from Konclude: %.300s", complaint)
	}
	return log.String(), err
}

// readKoncludeAnswer returns the pairs that follow from Konclude's OWL/XML.
func readKoncludeAnswer(task owlTask, file string) (pairs, error) {
	type entity struct {
		IRI string `xml:",attr"`
	}
	type axiom struct {
		Class           []entity
		NamedIndividual entity
	}
	var document struct{ Declaration, SubClassOf, EquivalentClasses, ClassAssertion []axiom }
	text, err := os.ReadFile(file)
	if err == nil {
		err = xml.Unmarshal(text, &document)
	}
	answer, above := pairs{}, map[string][]string{}
	for _, a := range document.ClassAssertion {
		if a.NamedIndividual.IRI != "" {
			answer.add(task, a.NamedIndividual.IRI, a.Class[0].IRI)
		}
	}
	if task == realization {
		return answer, err
	}
	for _, a := range document.SubClassOf {
		above[a.Class[0].IRI] = append(above[a.Class[0].IRI], a.Class[1].IRI)
	}
	for _, a := range document.EquivalentClasses {
		for i, c := range a.Class {
			above[c.IRI] = append(above[c.IRI], a.Class[(i+1)%len(a.Class)].IRI)
		}
	}
	for _, a := range document.Declaration {
		above[owlNothing] = append(above[owlNothing], a.Class[0].IRI)
	}
	for _, a := range document.Declaration {
		sub := a.Class[0].IRI
		seen := map[string]bool{}
		for next := []string{sub}; len(next) > 0; next = next[1:] {
			if super := next[0]; !seen[super] {
				answer.add(task, sub, super)
				seen[super], next = true, append(next, above[super]...)
			}
		}
	}
	return answer, err
}

// confirm has Konclude prove pairs that its own answer lacked: the ontology must
// be inconsistent with a counterexample to any of them.
func (b *owlBenchmark) confirm(ctx context.Context, task owlTask, o *mapping.Ontology, extra [][2]string) error {
	if len(extra) == 0 {
		return nil
	}
	v := o.Vocabulary
	var cases []owl.Class
	for _, pair := range extra {
		var sub owl.Class
		if task == realization {
			sub = v.OneOf(v.Individual(rdf.IRI(pair[0])))
		} else {
			sub = v.Class(rdf.IRI(pair[0]))
		}
		cases = append(cases, v.And(sub, v.Not(v.Class(rdf.IRI(pair[1])))))
	}
	const name = "urn:bench:counterexample"
	denial := owl.ClassAssertion{Class: v.Or(cases...), Individual: v.Individual(rdf.IRI(name))}
	document := functional.Document(v, append(slices.Clip(o.Axioms), denial))
	if err := os.WriteFile(b.path("denial.ofn"), []byte(document), 0o666); err != nil {
		return err
	}
	log, err := b.runKonclude(ctx, "consistency", "denial.ofn")
	if err == nil && !strings.Contains(log, "is inconsistent") {
		err = errors.New("it finds a counterexample")
	}
	if err != nil {
		return fmt.Errorf("wrong answer: Konclude lacks %d pairs, such as %v, and does not confirm them: %w", len(extra), extra[0], err)
	}
	return nil
}
