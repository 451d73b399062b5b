package jsonld

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/jsonread"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

// place is where a JSON value stands: the specification's active property.
type place struct {
	role    role
	key     string // if role is inProperty
	fromMap bool   // it is in a map of indexes, identifiers or types
}

type role uint8

const (
	freeFloating role = iota // at the top, or in @graph
	inProperty
	inReverse
	inIncluded
)

var undefined = new(term)

// definition returns the term for the property, or an empty one.
func (p place) definition(c *activeContext) *term {
	if p.role != inProperty {
		return undefined
	}
	return cmp.Or(c.term(p.key), undefined)
}

// convert emits the quads of a top-level value. An object that has only a @graph
// stands for the default graph. The nodes of that, or of an array, are emitted one
// by one, so the expanded form of a large document is never held whole.
func (d *document) convert(c *activeContext, v jsonread.Value) error {
	if v.Kind() == jsonread.Array {
		return d.convertEach(c, v)
	}
	b, err := d.begin(c, place{}, v)
	if err != nil {
		return err
	}
	if len(b.members) == 1 && b.members[0].expanded == "@graph" {
		return d.convertEach(b.context, b.members[0].value)
	}
	e, err := b.build()
	if err != nil {
		return err
	}
	if !e.isArray && b.has == hasGraph {
		e.objects = b.graph
	}
	return d.release(v, e)
}

func (d *document) convertEach(c *activeContext, v jsonread.Value) error {
	for item := range v.Items() {
		e, err := d.expand(c, place{}, item)
		if err == nil {
			err = d.release(item, e)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// The IRIs of one top-level node may take heldAllowance bytes, and heldRatio more
// for each byte of the document: a few bytes can stand for a long IRI. Past that,
// no more are expanded, and release fails.
const (
	heldAllowance = 64 << 20
	heldRatio     = 20
)

// release emits what a top-level value expanded to.
func (d *document) release(v jsonread.Value, e expansion) error {
	if d.held > d.maxHeld {
		return located(v, &errs.LimitError{Limit: "JSON-LD expansion", Max: int64(d.maxHeld), Unit: "bytes"})
	}
	d.held = 0
	return d.nodes(e.objects, turtle.Term{})
}

// hold is expandIRI for an IRI that is kept until it is emitted.
func (d *document) hold(c *activeContext, s string, to relativeTo) (_ string, ok bool) {
	if d.held > d.maxHeld {
		return s, true
	}
	s, ok = c.expandIRI(s, to)
	d.held += len(s)
	return s, ok
}

func (d *document) expand(c *activeContext, at place, v jsonread.Value) (expansion, error) {
	if d.objects++; d.objects%1024 == 0 && d.ctx.Err() != nil {
		return expansion{}, context.Cause(d.ctx)
	}
	switch v.Kind() {
	case jsonread.Null:
		return expansion{}, nil
	case jsonread.Array:
		return d.expandArray(c, at, v)
	case jsonread.Object:
		b, err := d.begin(c, at, v)
		if err != nil {
			return expansion{}, err
		}
		return b.build()
	}
	if at.role == freeFloating {
		d.floating.add(v)
		return expansion{}, nil
	}
	c, err := d.applyScoped(c, at.definition(c), propertyScoped)
	if err != nil {
		return expansion{}, err
	}
	return d.expandScalar(c, at.definition(c), v), nil
}

func (d *document) expandArray(c *activeContext, at place, v jsonread.Value) (expansion, error) {
	result, isList := expansion{isArray: true}, at.definition(c).container.has(inList)
	for item := range v.Items() {
		e, err := d.expand(c, at, item)
		if err != nil {
			return result, err
		}
		if isList && e.isArray {
			e = single(listOf(item, e.objects))
		}
		result.objects = append(result.objects, e.objects...)
	}
	return result, nil
}

// expandScalar expands a string, a number or a boolean as the value of a term.
func (d *document) expandScalar(c *activeContext, t *term, v jsonread.Value) expansion {
	isText := v.Kind() == jsonread.String
	if isText && (t.coercion == "@id" || t.coercion == "@vocab") {
		to := toBase
		if t.coercion == "@vocab" {
			to |= toVocab
		}
		if id, ok := d.reference(c, v, to); ok {
			return single(&object{has: hasID, id: id})
		}
		return expansion{}
	}
	o := &object{has: hasValue, source: v, value: v}
	switch {
	case t.coercion != "" && t.coercion != "@id" && t.coercion != "@vocab" && t.coercion != "@none":
		o.types = []reference{{t.coercion, v}}
	case isText:
		o.language, o.direction = reference{c.language, v}, t.directionIn(c)
		if t.hasLanguage {
			o.language.text = t.language
		}
	}
	return single(o)
}

func (t *term) directionIn(c *activeContext) string {
	if t.hasDirection {
		return t.direction
	}
	return c.direction
}

// reference expands a string to an IRI, and notes one that stands for none.
func (d *document) reference(c *activeContext, v jsonread.Value, to relativeTo) (reference, bool) {
	expanded, ok := d.hold(c, v.Text(), to)
	if !ok {
		d.reserved.add(v)
		return reference{}, false
	}
	return reference{expanded, v}, true
}

// member is an entry of a JSON object whose key is a keyword or an IRI.
type member struct {
	key, value jsonread.Value
	expanded   string
}

// builder expands one JSON object.
type builder struct {
	*object
	doc     *document
	at      place
	members []member

	context     *activeContext
	typeContext *activeContext // the context before its types added theirs
	lostID      bool           // its @id stands for no IRI
	lostType    bool
}

// begin works out the context of an object, and what its keys mean.
func (d *document) begin(c *activeContext, at place, v jsonread.Value) (_ *builder, err error) {
	property := at.definition(c)
	if c.previous != nil && !at.fromMap && !keepsContext(c, v) {
		c = c.previous
	}
	if c, err = d.applyScoped(c, property, propertyScoped); err != nil {
		return nil, err
	}
	if local := v.Get("@context"); local.Exists() {
		d.hasContext = true
		if c, err = (processing{document: d}).process(c, localContext{local, d.options.Base}, true); err != nil {
			return nil, err
		}
	}
	b := &builder{object: &object{source: v}, doc: d, at: at, context: c, typeContext: c}
	for _, name := range scopedTypes(c, v) {
		if b.context, err = d.applyScoped(b.context, c.term(name), typeScoped); err != nil {
			return nil, err
		}
	}
	b.members = d.members(b.context, v)
	return b, nil
}

// keepsContext reports whether v is a value or a bare reference. Those are not
// nested nodes, so a context that does not propagate still holds for them.
func keepsContext(c *activeContext, v jsonread.Value) bool {
	count, hasID := 0, false
	for key := range v.Members() {
		keyword := c.keyword(key.Text())
		if keyword == "@value" {
			return true
		}
		count, hasID = count+1, keyword == "@id"
	}
	return count == 1 && hasID
}

// keyword returns the keyword that a key is or stands for, or "".
func (c *activeContext) keyword(key string) string {
	if t := c.term(key); t != nil {
		key = t.iri
	}
	if !isKeyword(key) {
		return ""
	}
	return key
}

// scopedTypes returns the types of v that have contexts, in the order in which
// those apply: by key, and then by name.
func scopedTypes(c *activeContext, v jsonread.Value) (names []string) {
	var found [][2]string
	for key, value := range v.Members() {
		if c.keyword(key.Text()) != "@type" {
			continue
		}
		for name := range value.Items() {
			if t := c.term(name.Text()); t != nil && t.context.value.Exists() {
				found = append(found, [2]string{key.Text(), name.Text()})
			}
		}
	}
	slices.SortFunc(found, func(a, b [2]string) int { return slices.Compare(a[:], b[:]) })
	for _, pair := range found {
		names = append(names, pair[1])
	}
	return names
}

// members expands the keys of v, and leaves out those that mean nothing.
func (d *document) members(c *activeContext, v jsonread.Value) (members []member) {
	for key, value := range v.Members() {
		name := key.Text()
		switch expanded, _ := d.hold(c, name, toVocab); {
		case name == "@context":
		case isKeyword(expanded) || strings.Contains(expanded, ":"):
			members = append(members, member{key, value, expanded})
		case c.term(name) == nil: // a term defined as null is dropped on purpose
			d.dropKey(name)
		}
	}
	return members
}

func (b *builder) build() (expansion, error) {
	if err := b.addMembers(b.context, b.members); err != nil {
		return expansion{}, err
	}
	switch {
	case b.is(hasValue):
		if err := b.checkValue(); err != nil || b.lostType || b.value.Kind() == jsonread.Null && !b.isJSON() {
			return expansion{}, err
		}
	case b.is(hasList|hasSet) && !b.onlyHas(hasList|hasIndex) && !b.onlyHas(hasSet|hasIndex):
		return expansion{}, invalid(b.source, "invalid set or list object", "an object with @list or @set can have only @index besides")
	case b.is(hasSet):
		return expansion{objects: b.items, isArray: true}, nil
	case b.has == hasLanguage, b.has == hasID && b.lostID:
		return expansion{}, nil
	}
	if b.at.role == freeFloating && !b.isNode() {
		b.doc.floating.add(b.source)
		return expansion{}, nil
	}
	return single(b.object), nil
}

func (b *builder) addMembers(c *activeContext, members []member) error {
	for _, m := range members {
		add := b.addProperty
		if isKeyword(m.expanded) {
			add = b.addKeyword
		}
		if err := add(c, m); err != nil {
			return err
		}
	}
	return nil
}

func (o *object) isJSON() bool { return len(o.types) == 1 && o.types[0].text == "@json" }

func (b *builder) checkValue() error {
	switch kind := b.value.Kind(); {
	case (kind == jsonread.Array || kind == jsonread.Object) && !b.isJSON():
		return invalid(b.value, "invalid value object value", `an array or an object can be a @value only with "@type": "@json"`)
	case !b.onlyHas(hasValue | hasType | hasTypeArray | hasLanguage | hasDirection | hasIndex):
		return invalid(b.source, "invalid value object", "an object with @value can have only @type, @language, @direction and @index besides")
	case b.is(hasType) && b.is(hasLanguage|hasDirection):
		return invalid(b.source, "invalid value object", "a value with a @type can have neither @language nor @direction")
	case kind == jsonread.Null:
	case b.is(hasLanguage) && kind != jsonread.String:
		return invalid(b.value, "invalid language-tagged value", "only a string can have a language")
	case b.is(hasTypeArray):
		return invalid(b.source, "invalid typed value", "the @type of a @value must be one IRI")
	}
	return nil
}
