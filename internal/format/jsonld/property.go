package jsonld

import "github.com/rdfstore/rdfstore/internal/format/jsonread"

// addProperty expands an entry whose key stands for an IRI.
func (b *builder) addProperty(c *activeContext, m member) (err error) {
	at := place{role: inProperty, key: m.key.Text()}
	t, isMap := at.definition(c), m.value.Kind() == jsonread.Object
	var e expansion
	switch {
	case t.coercion == "@json":
		e = single(&object{has: hasValue, source: m.value, value: m.value, types: []reference{{"@json", m.value}}})
	case isMap && t.container.has(byLanguage):
		e, err = languageMap(c, t, m.value)
	case isMap && t.container.has(byIndex|byID|byType):
		e, err = b.doc.indexMap(c, at, m.value)
	default:
		e, err = b.doc.expand(c, at, m.value)
	}
	if err != nil || e.isNull() {
		return err
	}
	if t.container.has(inList) && (e.isArray || !e.objects[0].is(hasList)) {
		e = single(listOf(m.value, e.objects))
	}
	if t.container&^inSet == inGraph {
		for i, o := range e.objects {
			e.objects[i] = graphOf(o)
		}
	}
	return b.addChecked(property{reference{m.expanded, m.key}, t.reverse, e.objects})
}

func (b *builder) addChecked(p property) error {
	// Inside @reverse, a reverse property is about to be turned forwards.
	if p.reverse && b.at.role != inReverse && !allNodes(p.values) {
		return invalid(p.predicate.at, "invalid reverse property value", "a value or a list cannot be a subject")
	}
	b.add(p)
	return nil
}

func languageMap(c *activeContext, t *term, v jsonread.Value) (expansion, error) {
	e := expansion{isArray: true}
	for key, values := range v.Members() {
		language := reference{key.Text(), key}
		if c.keyword(language.text) == "@none" {
			language.text = ""
		}
		for item := range values.Items() {
			if _, err := textOrNull(item, "invalid language map value"); err != nil {
				return e, err
			}
			if item.Kind() == jsonread.String {
				e.objects = append(e.objects, &object{has: hasValue, source: item, value: item, language: language, direction: t.directionIn(c)})
			}
		}
	}
	return e, nil
}

// indexMap expands an object whose keys are indexes, identifiers or types.
func (d *document) indexMap(c *activeContext, at place, v jsonread.Value) (_ expansion, err error) {
	t, result := at.definition(c), expansion{isArray: true}
	at.fromMap = true
	for key, values := range v.Members() {
		inner := c
		if t.container.has(byID|byType) && c.previous != nil {
			inner = c.previous
		}
		if t.container.has(byType) {
			if inner, err = d.applyScoped(inner, inner.term(key.Text()), embedded); err != nil {
				return result, err
			}
		}
		e, err := d.expandArray(inner, at, values)
		if err != nil {
			return result, err
		}
		for _, o := range e.objects {
			if t.container.has(inGraph) && !o.isGraph() {
				o = graphOf(o)
			}
			if err := d.addIndex(c, t, key, o); err != nil {
				return result, err
			}
			result.objects = append(result.objects, o)
		}
	}
	return result, nil
}

// addIndex gives o what its key in a map says of it. A plain index is not RDF.
func (d *document) addIndex(c *activeContext, t *term, key jsonread.Value, o *object) error {
	switch {
	case c.keyword(key.Text()) == "@none" || t.container.has(byIndex) && t.index == "":
	case !o.isNode():
		return invalid(key, "invalid value object", "this key says something of a node, but holds a value or a list")
	case t.container.has(byIndex):
		if predicate, ok := d.hold(c, t.index, toVocab); ok {
			index := place{role: inProperty, key: t.index}.definition(c)
			o.add(property{predicate: reference{predicate, key}, values: d.expandScalar(c, index, key).objects})
		}
	case t.container.has(byType):
		if class, ok := d.reference(c, key, toVocab|toBase); ok {
			o.types = append(o.types, class)
		}
	case !o.is(hasID):
		o.id, _ = d.reference(c, key, toBase)
	}
	return nil
}
