package jsonld

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/jsonread"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/iri"
)

// term is a term definition.
type term struct {
	meaning
	context   localContext
	protected bool
}

// meaning is the part of a definition that can be compared as it is.
type meaning struct {
	iri               string // or a keyword; empty for a term that is defined as null
	isPrefix, reverse bool
	coercion          string // its @type
	container         container
	index, nest       string

	language, direction       string
	hasLanguage, hasDirection bool // the term overrides the default, if only with null
}

// container is a set of the values of @container.
type container uint8

const (
	inGraph container = 1 << iota
	byID
	byIndex
	byLanguage
	inList
	inSet
	byType
)

var containers = map[string]container{
	"@graph": inGraph, "@id": byID, "@index": byIndex, "@language": byLanguage, "@list": inList, "@set": inSet, "@type": byType,
}

func (c container) has(some container) bool { return c&some != 0 }

// definer makes the terms of one context, each after those that it depends on.
type definer struct {
	processing
	result  *activeContext
	names   []string
	entries map[string]*contextEntry
	protect bool
}

type contextEntry struct {
	key, value jsonread.Value
	url        string
	state      entryState
}

type entryState uint8

const (
	waiting entryState = iota
	defining
	defined
)

func (def *definer) add(local localContext) {
	for key, value := range local.value.Members() {
		def.names = append(def.names, key.Text())
		def.entries[key.Text()] = &contextEntry{key: key, value: value, url: local.url}
	}
}

// require defines a name now, if this context has it.
func (def *definer) require(name string) error {
	entry := def.entries[name]
	switch {
	case entry == nil || entry.state == defined:
		return nil
	case entry.state == defining:
		return invalid(entry.key, "cyclic IRI mapping", "the term is defined by way of itself")
	case def.nesting == jsonread.MaxDepth:
		return located(entry.key, &errs.LimitError{Limit: "JSON-LD term nesting", Max: jsonread.MaxDepth, Unit: "levels"})
	}
	if err := def.spend(entry.key); err != nil {
		return err
	}
	entry.state = defining
	def.nesting++
	err := def.defineTerm(name, entry)
	def.nesting--
	entry.state = defined
	return err
}

// expand is expandIRI for a text that may use terms of this context. The result
// is empty if it stands for nothing.
func (def *definer) expand(s string) (string, error) {
	if !isKeyword(s) {
		if err := def.require(s); err != nil {
			return "", err
		}
	}
	if prefix, _, ok := compactPrefix(s); ok && def.result.term(s) == nil {
		if err := def.require(prefix); err != nil {
			return "", err
		}
	}
	expanded, _ := def.result.expandIRI(s, toVocab)
	return expanded, nil
}

func (def *definer) defineTerm(name string, entry *contextEntry) error {
	switch {
	case name == "":
		return invalid(entry.key, "invalid term definition", "a term cannot be empty")
	case isKeyword(name) && (name != "@type" || !onlyMakesASet(entry.value)):
		return invalid(entry.key, "keyword redefinition", "a keyword cannot be defined")
	case isReserved(name):
		return nil
	}
	old := def.result.term(name)
	def.result.setTerm(name, nil)
	t, err := def.newTerm(name, entry)
	switch {
	case err != nil:
		return err
	case old != nil && old.protected && def.scope != propertyScoped:
		if t == nil || !t.sameAs(old) {
			return invalid(entry.key, "protected term redefinition", "an earlier context protects this term")
		}
		t = old
	case t == nil:
		return nil
	case max(len(t.iri), len(t.coercion)) > turtle.MaxNamespace:
		return located(entry.key, turtle.NamespaceTooLong())
	}
	if def.result.setTerm(name, t); t.isPrefix && !def.checking {
		def.options.Declare(strings.Clone(name), strings.Clone(t.iri)) // they outlive the text
	}
	return nil
}

// onlyMakesASet reports whether v is a definition that @type may be given.
func onlyMakesASet(v jsonread.Value) (ok bool) {
	for key, value := range v.Members() {
		if ok = key.Is("@protected") || key.Is("@container") && value.Is("@set"); !ok {
			break
		}
	}
	return ok
}

func (t *term) sameAs(other *term) bool {
	return t.meaning == other.meaning &&
		(t.context == other.context || bytes.Equal(appendCanonical(nil, t.context.value), appendCanonical(nil, other.context.value)))
}

// newTerm reads a definition. It returns nil for one that is to be ignored.
func (def *definer) newTerm(name string, entry *contextEntry) (*term, error) {
	t, v := &term{protected: def.protect}, entry.value
	id, reverse := v.Get("@id"), v.Get("@reverse")
	if kind := v.Kind(); kind == jsonread.Null || kind == jsonread.String {
		id = v
	} else if kind != jsonread.Object {
		return nil, invalid(v, "invalid term definition", "expected an IRI, an object or null")
	}
	if reverse.Exists() && (id.Exists() || v.Get("@nest").Exists()) {
		return nil, invalid(reverse, "invalid reverse property", "a term with @reverse can have neither @id nor @nest")
	}
	var err error
	switch {
	case isReserved(id.Text()) || isReserved(reverse.Text()):
		return nil, nil
	case reverse.Exists():
		t.reverse = true
		if t.iri, err = def.mappedIRI(reverse); err == nil && isKeyword(t.iri) {
			err = invalid(reverse, "invalid IRI mapping", "a keyword cannot be reversed")
		}
	case id.Kind() == jsonread.Null:
	case id.Exists() && !id.Is(name):
		t.iri, err = def.explicitIRI(name, entry, id)
		t.isPrefix = err == nil && id == v && !strings.ContainsAny(name, ":/") &&
			(isBlank(t.iri) || strings.ContainsAny(t.iri[len(t.iri)-1:], ":/?#[]@"))
	default:
		t.iri, err = def.impliedIRI(name, entry.key)
	}
	if err != nil {
		return nil, err
	}
	for key, value := range v.Members() {
		if err := def.termEntry(t, name, entry, key, value); err != nil {
			return nil, err
		}
	}
	return t, t.finish(v)
}

func (def *definer) mappedIRI(v jsonread.Value) (string, error) {
	written, err := text(v, "invalid IRI mapping")
	if err != nil {
		return "", err
	}
	expanded, err := def.expand(written)
	if err == nil && !isKeyword(expanded) && !isResource(expanded) {
		err = invalid(v, "invalid IRI mapping", "expected an absolute IRI, a compact IRI, another term or a keyword")
	}
	return expanded, err
}

// explicitIRI returns the IRI of a term that has an @id.
func (def *definer) explicitIRI(name string, entry *contextEntry, id jsonread.Value) (string, error) {
	mapped, err := def.mappedIRI(id)
	if err != nil {
		return "", err
	}
	if mapped == "@context" {
		return "", invalid(id, "invalid keyword alias", "@context can have no other name")
	}
	if len(name) > 2 && strings.Contains(name[1:len(name)-1], ":") || strings.Contains(name, "/") {
		entry.state = defined
		own, err := def.expand(name)
		if err == nil && own != mapped {
			err = invalid(entry.key, "invalid IRI mapping", "a term that has the form of an IRI cannot stand for another")
		}
		return mapped, err
	}
	return mapped, nil
}

// impliedIRI returns the IRI of a term that has no @id.
func (def *definer) impliedIRI(name string, at jsonread.Value) (string, error) {
	if prefix, suffix, ok := compactPrefix(name); ok {
		if err := def.require(prefix); err != nil {
			return "", err
		}
		if t := def.result.term(prefix); t != nil && t.iri != "" {
			return t.iri + suffix, nil
		}
	}
	switch {
	case name == "@type" || strings.Contains(name[1:], ":"):
		return name, nil
	case def.result.hasVocab:
		return def.result.vocab + name, nil
	}
	return "", invalid(at, "invalid IRI mapping", "the term has no @id, and the context no @vocab")
}

// termEntry reads one entry of a definition into t.
func (def *definer) termEntry(t *term, name string, entry *contextEntry, key, v jsonread.Value) (err error) {
	switch key.Text() {
	case "@id", "@reverse":
	case "@protected":
		t.protected, err = flag(v, "invalid @protected value")
	case "@type":
		t.coercion, err = def.coercion(v)
	case "@container":
		t.container, err = containerOf(v, t.reverse)
	case "@index":
		t.index, err = def.indexProperty(v)
	case "@context":
		t.context = localContext{v, entry.url}
		err = def.check(t.context)
	case "@language":
		if t.hasLanguage = !entry.value.Get("@type").Exists(); t.hasLanguage {
			t.language, err = textOrNull(v, "invalid language mapping")
		}
	case "@direction":
		if t.hasDirection = !entry.value.Get("@type").Exists(); t.hasDirection {
			t.direction, err = direction(v)
		}
	case "@nest":
		if t.nest, err = text(v, "invalid @nest value"); isKeyword(t.nest) && t.nest != "@nest" {
			err = invalid(v, "invalid @nest value", "expected @nest or a term")
		}
	case "@prefix":
		t.isPrefix, err = flag(v, "invalid @prefix value")
		if strings.ContainsAny(name, ":/") || t.isPrefix && isKeyword(t.iri) {
			err = invalid(key, "invalid term definition", "neither an IRI nor a keyword can be a prefix")
		}
	default:
		err = invalid(key, "invalid term definition", fmt.Sprintf("a term's definition cannot have the key %.40q", key.Text()))
	}
	return err
}

// finish deals with the entries of the definition v that depend on each other.
func (t *term) finish(v jsonread.Value) error {
	if t.container.has(byType) && t.coercion == "" {
		t.coercion = "@id"
	}
	if t.container.has(byType) && t.coercion != "@id" && t.coercion != "@vocab" {
		return invalid(v.Get("@type"), "invalid type mapping", "with the container @type, expected @id or @vocab")
	}
	if t.index != "" && !t.container.has(byIndex) {
		return invalid(v.Get("@index"), "invalid term definition", "@index needs the container @index")
	}
	return nil
}

func (def *definer) coercion(v jsonread.Value) (string, error) {
	written, err := text(v, "invalid type mapping")
	if err != nil {
		return "", err
	}
	expanded, err := def.expand(written)
	if err != nil || iri.IsAbsolute(expanded) || expanded == "@id" || expanded == "@vocab" || expanded == "@json" || expanded == "@none" {
		return expanded, err
	}
	return "", invalid(v, "invalid type mapping", "expected an absolute IRI, @id, @vocab, @json or @none")
}

func (def *definer) indexProperty(v jsonread.Value) (string, error) {
	written, err := text(v, "invalid term definition")
	if err != nil {
		return "", err
	}
	if entry := def.entries[written]; entry != nil && entry.state == defining {
		return written, nil // it is expanded when it is used, so this is no cycle
	}
	expanded, err := def.expand(written)
	if err == nil && !iri.IsAbsolute(expanded) {
		err = invalid(v, "invalid term definition", "@index must name a property")
	}
	return written, err
}

func containerOf(v jsonread.Value, reverse bool) (c container, _ error) {
	if reverse {
		if v.Kind() != jsonread.Null && !v.Is("@set") && !v.Is("@index") {
			return 0, invalid(v, "invalid reverse property", "the container of a term with @reverse is @set or @index")
		}
		return containers[v.Text()], nil
	}
	if v.Kind() == jsonread.Null {
		return 0, nil
	}
	for item := range v.Items() {
		one, ok := containers[item.Text()]
		if c |= one; !ok {
			return 0, invalid(item, "invalid container mapping", "expected @list, @set, @index, @language, @id, @type or @graph")
		}
	}
	switch c &^ inSet {
	case 0, byID, byIndex, byLanguage, byType, inGraph, inGraph | byID, inGraph | byIndex:
	default:
		if c != inList {
			return 0, invalid(v, "invalid container mapping", "these containers cannot be combined")
		}
	}
	return c, nil
}

// check processes a scoped context for its errors only, even if it is never used.
func (def *definer) check(local localContext) error {
	p, soFar := def.processing, *def.result
	p.scope, p.checking = propertyScoped, true
	_, err := p.process(&soFar, local, true)
	const note = " (invalid scoped context)"
	if bad, ok := errors.AsType[*errs.SyntaxError](err); ok && !strings.HasSuffix(bad.Message, note) {
		bad.Message += note
	}
	return err
}
