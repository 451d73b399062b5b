package xmlread

import (
	"fmt"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

// The namespaces that XML reserves.
const (
	XMLNamespace   = "http://www.w3.org/XML/1998/namespace"
	XMLNSNamespace = "http://www.w3.org/2000/xmlns/"
)

// Bindings maps each prefix to the namespaces declared for it, innermost last.
type Bindings map[string][]string

// NewBindings returns what is in force outside any element.
func NewBindings() Bindings { return Bindings{"xml": {XMLNamespace}} }

// Push declares a prefix.
func (b Bindings) Push(prefix, namespace string) { b[prefix] = append(b[prefix], namespace) }

// Pop undoes the last Push of a prefix.
func (b Bindings) Pop(prefix string) {
	if stack := b[prefix]; len(stack) > 1 {
		b[prefix] = stack[:len(stack)-1]
	} else {
		delete(b, prefix)
	}
}

// Lookup returns a prefix's namespace, or "".
func (b Bindings) Lookup(prefix string) string {
	if stack := b[prefix]; len(stack) > 0 {
		return stack[len(stack)-1]
	}
	return ""
}

type openElement struct {
	name     Name
	declared int // the length of Reader.declared outside it
}

// maxAttributes bounds a tag, whose attributes take far more memory than text.
const maxAttributes = 100_000

func (r *Reader) startTag() {
	r.pos += len("<")
	t := &r.token
	t.Kind, t.Name, r.scratch = Start, r.name(), r.scratch[:0]
	for r.space() && r.peek() != '>' && r.peek() != '/' {
		name := r.name()
		r.equals()
		if t.Attrs = append(t.Attrs, Attr{name, r.attributeValue()}); len(t.Attrs) > maxAttributes {
			r.exceed(&errs.LimitError{Limit: "XML attribute", Max: maxAttributes, Unit: "attributes in a tag"})
		}
	}
	if r.closing = r.accept("/>"); !r.closing && !r.accept(">") {
		r.expected("'>', or a space and an attribute")
	}
	if len(r.open) == turtle.MaxDepth {
		r.exceed(turtle.TooDeep())
	}
	if r.err != nil {
		r.closing = false
		return
	}
	if list := r.dtd.attributes[t.Name.Written]; list != nil {
		r.applyDeclarations(list)
	}
	r.checkUnique(func(n Name) Name { return n })
	outside := len(r.declared)
	t.Attrs = slices.DeleteFunc(t.Attrs, r.declareNamespace)
	r.resolve(&t.Name, true)
	for i := range t.Attrs {
		r.resolve(&t.Attrs[i].Name, false)
	}
	r.checkUnique(func(n Name) Name { return Name{Space: n.Space, Local: n.Local} })
	r.open = append(r.open, openElement{t.Name, outside})
}

// applyDeclarations normalises the tag's attributes by type, and adds defaults.
func (r *Reader) applyDeclarations(list *attributeList) {
	given := make(map[string]bool, len(r.token.Attrs))
	for i, a := range r.token.Attrs {
		if given[a.Name.Written] = true; list.tokenized[a.Name.Written] {
			r.token.Attrs[i].Value = collapse(a.Value)
		}
	}
	for _, a := range list.defaults {
		if !given[a.Name.Written] {
			r.spend(len(a.Name.Written) + len(` =""`) + len(a.Value))
			r.token.Attrs = append(r.token.Attrs, a)
		}
	}
}

// checkUnique refuses two attributes whose names have the same key.
func (r *Reader) checkUnique(key func(Name) Name) {
	if len(r.token.Attrs) < 2 {
		return
	}
	seen := map[Name]bool{}
	for _, a := range r.token.Attrs {
		if seen[key(a.Name)] {
			r.failAtToken(a.Name.Written, "the attribute is repeated")
			return
		}
		seen[key(a.Name)] = true
	}
}

// declareNamespace acts on an attribute, if it is a declaration.
func (r *Reader) declareNamespace(a Attr) (isDeclaration bool) {
	var prefix string
	if a.Name.Prefix == "xmlns" {
		prefix = a.Name.Local
	} else if a.Name.Written != "xmlns" {
		return false
	}
	switch {
	case len(a.Value) > turtle.MaxNamespace:
		r.exceed(turtle.NamespaceTooLong())
	case prefix == "xmlns" || a.Value == XMLNSNamespace || (prefix == "xml") != (a.Value == XMLNamespace):
		r.failAtToken(a.Name.Written, "the prefixes xml and xmlns, and their namespaces, cannot be bound to others")
	case prefix != "" && a.Value == "" && !r.source.xml11:
		r.failAtToken(a.Name.Written, "XML 1.0 does not allow an empty namespace for a prefix")
	case prefix != "xml":
		r.namespaces.Push(prefix, a.Value)
		r.declared = append(r.declared, prefix)
		r.options.Declare(prefix, a.Value)
	}
	return true
}

// resolve fills in a name's namespace. The default one is for elements only.
func (r *Reader) resolve(name *Name, isElement bool) {
	if name.Local == "" {
		r.failAtToken(name.Written, "expected a name, or a prefix, a colon and a name")
	}
	if name.Prefix != "" || isElement {
		name.Space = r.namespaces.Lookup(name.Prefix)
	}
	if name.Prefix != "" && name.Space == "" {
		r.failAtToken(name.Written, fmt.Sprintf("the prefix %.40q is not declared", name.Prefix))
	}
}

// endTag reads an end tag from after its "</".
func (r *Reader) endTag() {
	name, want := r.nameChars(), r.open[len(r.open)-1].name.Written
	switch {
	case len(r.open) == r.depth:
		r.fail("an entity may not close an element that it did not open")
	case r.peek() == 0:
		r.expected("'>'")
	case string(name) != want:
		r.failAtToken("</"+string(name)+">", "expected </"+want+">")
	}
	r.space()
	r.expect(">")
	r.closeElement()
}

func (r *Reader) closeElement() {
	last := r.open[len(r.open)-1]
	for _, prefix := range r.declared[last.declared:] {
		r.namespaces.Pop(prefix)
	}
	r.open, r.declared = r.open[:len(r.open)-1], r.declared[:last.declared]
	if r.token.Kind, r.token.Name = End, last.name; len(r.open) == 0 {
		r.stage = afterRoot
	}
}
