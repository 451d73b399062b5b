package jsonld

import "github.com/rdfstore/rdfstore/internal/format/jsonread"

// object is a node, value or list object in expanded form.
type object struct {
	has    entries
	source jsonread.Value // of a value or a list

	id         reference
	types      []reference // a value has one at most
	properties []property
	graph      []*object
	included   []*object
	items      []*object // of @list or @set

	value     jsonread.Value
	language  reference
	direction string
	marked    bool // its @index is directionMark
}

// entries is a set of the keys that an object has.
type entries uint16

const (
	hasID entries = 1 << iota
	hasType
	hasTypeArray
	hasProperty
	hasReverse
	hasGraph
	hasIncluded
	hasList
	hasSet
	hasValue
	hasLanguage
	hasDirection
	hasIndex
)

func (o *object) is(some entries) bool         { return o.has&some != 0 }
func (o *object) onlyHas(allowed entries) bool { return o.has&^allowed == 0 }
func (o *object) isNode() bool                 { return !o.is(hasValue | hasList) }
func (o *object) isGraph() bool                { return o.is(hasGraph) && o.onlyHas(hasGraph|hasID|hasIndex) }

// reference is an expanded IRI or a language tag, and the place that it came from.
type reference struct {
	text string
	at   jsonread.Value
}

type property struct {
	predicate reference
	reverse   bool
	values    []*object
}

func (o *object) add(p property) {
	o.has, o.properties = o.has|hasProperty, append(o.properties, p)
}

// expansion is what a JSON value expands to: nothing, one object or an array.
type expansion struct {
	objects []*object
	isArray bool
}

func single(o *object) expansion { return expansion{objects: []*object{o}} }

func (e expansion) isNull() bool { return !e.isArray && len(e.objects) == 0 }

func listOf(source jsonread.Value, items []*object) *object {
	return &object{has: hasList, source: source, items: items}
}

func graphOf(o *object) *object { return &object{has: hasGraph, graph: []*object{o}} }
