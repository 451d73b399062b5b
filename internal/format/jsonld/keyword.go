package jsonld

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/format/jsonread"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

var keywordEntries = map[string]entries{
	"@id": hasID, "@type": hasType, "@graph": hasGraph, "@included": hasIncluded, "@reverse": hasReverse, "@list": hasList,
	"@set": hasSet, "@value": hasValue, "@language": hasLanguage, "@direction": hasDirection, "@index": hasIndex,
}

// addKeyword expands an entry whose key is a keyword, or an alias of one.
func (b *builder) addKeyword(c *activeContext, m member) (err error) {
	entry := keywordEntries[m.expanded]
	if b.at.role == inReverse {
		return invalid(m.key, "invalid reverse property map", "@reverse holds properties, not keywords")
	}
	if b.is(entry &^ (hasType | hasIncluded)) {
		return invalid(m.key, "colliding keywords", "another key of this object stands for "+m.expanded+" too")
	}
	var e expansion
	switch v := m.value; m.expanded {
	case "@id":
		if _, err = text(v, "invalid @id value"); err == nil {
			id, ok := b.doc.reference(c, v, toBase)
			b.id, b.lostID = id, !ok
		} else if v.Kind() == jsonread.Object {
			err = invalid(v, "invalid @id value", "expected a string; if this is an embedded node of JSON-LD-star, "+turtle.OlderStar)
		}
	case "@type":
		err = b.addTypes(v)
	case "@graph":
		e, err = b.doc.expand(c, place{}, v)
		b.graph = e.objects
	case "@included":
		err = b.addIncluded(c, v)
	case "@reverse":
		err = b.addReverse(c, v)
	case "@list", "@set":
		if m.expanded == "@list" && b.at.role == freeFloating {
			b.doc.floating.add(m.key)
			return nil
		}
		e, err = b.doc.expand(c, place{role: b.at.role, key: b.at.key}, v)
		b.items = e.objects
	case "@value":
		b.value = v
	case "@language":
		b.language.at = v
		b.language.text, err = text(v, "invalid language-tagged string")
	case "@direction":
		b.direction, err = direction(v)
	case "@index":
		_, err = text(v, "invalid @index value")
		b.marked = v.Is(directionMark)
	case "@nest":
		err = b.addNested(c, m)
	default:
		b.doc.dropKey(m.key.Text()) // it belongs in a context
	}
	b.has |= entry
	return err
}

func (b *builder) addTypes(v jsonread.Value) error {
	if v.Kind() == jsonread.Array || b.is(hasType) {
		b.has |= hasTypeArray
	}
	for item := range v.Items() {
		if _, err := text(item, "invalid type value"); err != nil {
			return err
		}
		if class, ok := b.doc.reference(b.typeContext, item, toVocab|toBase); ok {
			b.types = append(b.types, class)
		} else {
			b.lostType = true
		}
	}
	return nil
}

func (b *builder) addIncluded(c *activeContext, v jsonread.Value) error {
	for item := range v.Items() {
		e, err := b.doc.expand(c, place{role: inIncluded}, item)
		if err != nil {
			return err
		}
		if !allNodes(e.objects) {
			return invalid(item, "invalid @included value", "expected a node, not a value or a list")
		}
		b.included = append(b.included, e.objects...)
	}
	return nil
}

func (b *builder) addReverse(c *activeContext, v jsonread.Value) error {
	if v.Kind() != jsonread.Object {
		return invalid(v, "invalid @reverse value", "expected an object of properties")
	}
	e, err := b.doc.expand(c, place{role: inReverse}, v)
	if err != nil {
		return err
	}
	for _, p := range e.objects[0].properties { // with no keywords, it can only be one node
		p.reverse = !p.reverse
		if err := b.addChecked(p); err != nil {
			return err
		}
	}
	return nil
}

// addNested adds the entries of the objects under @nest as the builder's own.
func (b *builder) addNested(c *activeContext, m member) error {
	c, err := b.doc.applyScoped(c, c.term(m.key.Text()), propertyScoped)
	if err != nil {
		return err
	}
	for item := range m.value.Items() {
		members := b.doc.members(c, item)
		isValue := slices.ContainsFunc(members, func(m member) bool { return m.expanded == "@value" })
		if item.Kind() != jsonread.Object || isValue {
			return invalid(item, "invalid @nest value", "expected an object of properties")
		}
		if err := b.addMembers(c, members); err != nil {
			return err
		}
	}
	return nil
}

func allNodes(objects []*object) bool {
	return !slices.ContainsFunc(objects, func(o *object) bool { return !o.isNode() })
}
