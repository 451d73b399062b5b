// Package jsonread reads JSON (RFC 8259) and remembers where each value is, so
// that a fault in what the JSON says can be given its line. JSON-LD and SPARQL
// results are read through it. Unlike encoding/json, it keeps every digit of a
// number, and does not pass over repeated keys or broken characters.
//
// A parsed text is the text itself and an index of twelve bytes for each value.
package jsonread

import (
	"iter"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

// Kind is the type of a value.
type Kind uint8

// The kinds. Absent is that of the zero Value.
const (
	Absent Kind = iota
	Null
	Boolean
	Number
	String
	Array
	Object
)

// document is a parsed text.
type document struct {
	name  string
	text  string
	nodes []node // in the order of the text; an object's keys come before their values

	checkpoints []turtle.Position // of every checkpointGap-th byte, as far as was needed
}

type node struct {
	start uint32 // in the text
	// For an array or an object, the index of the node after all that it holds.
	// For any other value, where it ends in the text.
	end        uint32
	kind       Kind
	escaped    bool // a string with a backslash
	superseded bool // a key that comes again in its object
}

// after returns the index of the node that follows node i and all that it holds.
func (d *document) after(i uint32) uint32 {
	if n := d.nodes[i]; n.kind >= Array {
		return n.end
	}
	return i + 1
}

const checkpointGap = 1 << 10

func (d *document) errorAt(offset int, message string) *errs.SyntaxError {
	if d.checkpoints == nil {
		d.checkpoints = make([]turtle.Position, 1)
	}
	for n := len(d.checkpoints); n <= offset/checkpointGap; n++ {
		next := d.checkpoints[n-1]
		next.Advance([]byte(d.text[(n-1)*checkpointGap : n*checkpointGap]))
		d.checkpoints = append(d.checkpoints, next)
	}
	at := d.checkpoints[offset/checkpointGap]
	at.Advance([]byte(d.text[offset-offset%checkpointGap : offset]))
	err := at.Error([]byte(d.text[offset:min(len(d.text), offset+checkpointGap)]), message)
	err.File = d.name
	return err
}

// Value is a value, or a key, at one place of one text. Only the same place is
// equal to it. The zero Value stands for one that is not there.
type Value struct {
	doc   *document
	index uint32
}

// Kind returns the kind of v.
func (v Value) Kind() Kind {
	if v.doc == nil {
		return Absent
	}
	return v.doc.nodes[v.index].kind
}

// Exists reports whether v is not the zero Value.
func (v Value) Exists() bool { return v.doc != nil }

// Text returns what a string says, or a number, true, false or null as it is
// written. For any other value it is empty.
func (v Value) Text() string {
	kind := v.Kind()
	if kind == Absent || kind >= Array {
		return ""
	}
	n := v.doc.nodes[v.index]
	switch text := v.doc.text[n.start:n.end]; {
	case n.escaped:
		return unescape(text[1 : len(text)-1])
	case kind == String:
		return text[1 : len(text)-1]
	default:
		return text
	}
}

// Is reports whether v is the string s.
func (v Value) Is(s string) bool { return v.Kind() == String && v.Text() == s }

// Items returns the items of an array, or else v alone if it exists.
func (v Value) Items() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		if v.Kind() != Array {
			_ = v.Exists() && yield(v)
			return
		}
		for i := v.index + 1; i < v.doc.nodes[v.index].end && yield(Value{v.doc, i}); {
			i = v.doc.after(i)
		}
	}
}

// Members returns the keys and values of an object, in order. Of a key that is
// repeated it gives the last. Any other value has none.
func (v Value) Members() iter.Seq2[Value, Value] {
	return func(yield func(key, value Value) bool) {
		if v.Kind() != Object {
			return
		}
		for i := v.index + 1; i < v.doc.nodes[v.index].end; i = v.doc.after(i + 1) {
			if !v.doc.nodes[i].superseded && !yield(Value{v.doc, i}, Value{v.doc, i + 1}) {
				return
			}
		}
	}
}

// Get returns the value of a key in an object, or the zero Value.
func (v Value) Get(key string) Value {
	for k, value := range v.Members() {
		if k.Text() == key {
			return value
		}
	}
	return Value{}
}

// Error returns a syntax error at v, which must exist.
func (v Value) Error(message string) *errs.SyntaxError {
	return v.doc.errorAt(int(v.doc.nodes[v.index].start), message)
}

func unescape(text string) string {
	var out strings.Builder
	out.Grow(len(text))
	for {
		i := strings.IndexByte(text, '\\')
		if i < 0 {
			out.WriteString(text)
			return out.String()
		}
		c, n := escape(text[i:])
		out.WriteString(text[:i])
		out.WriteRune(c)
		text = text[i+n:]
	}
}
