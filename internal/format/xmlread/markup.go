package xmlread

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

// markupDeclaration reads one declaration of the DOCTYPE. Those of elements and
// notations matter only to validation, so just their syntax is checked.
func (r *Reader) markupDeclaration() {
	switch {
	case r.keyword("<!ENTITY"):
		r.entityDeclaration()
	case r.keyword("<!ATTLIST"):
		r.attributeDeclarations()
	case r.keyword("<!ELEMENT"):
		r.name()
		r.needSpace()
		r.contentModel()
	case r.keyword("<!NOTATION"):
		r.name()
		r.needSpace()
		r.externalID(true)
	default:
		r.expected("a declaration, such as <!ENTITY, or the ']' that ends them")
	}
	r.space()
	r.expect(">")
}

// keyword passes a word, if it comes next, and the space that must follow it.
func (r *Reader) keyword(word string) bool {
	if !r.accept(word) {
		return false
	}
	r.needSpace()
	return true
}

func (r *Reader) entityDeclaration() {
	declared, sign := r.dtd.general, "&"
	if r.keyword("%") {
		declared, sign = r.dtd.parameters, "%"
	}
	name := r.name().Written
	e := &entity{reference: sign + name + ";"}
	if r.needSpace(); isQuote(r.peek()) {
		e.text = r.entityValue()
	} else {
		e.external = true
		if r.externalID(false); r.space() && sign == "&" && r.keyword("NDATA") {
			r.name()
		}
	}
	if declared[name] == nil && !r.dtd.ignoring { // the first declaration binds
		declared[name] = e
	}
}

// attributeList is what is declared of an element's attributes.
type attributeList struct {
	tokenized map[string]bool // for each attribute, whether its type is other than CDATA
	defaults  []Attr
}

func (r *Reader) attributeDeclarations() {
	element := r.name().Written
	list := r.dtd.attributes[element]
	if list == nil {
		list = &attributeList{tokenized: map[string]bool{}}
		r.dtd.attributes[element] = list
	}
	for r.space() && r.peek() != '>' {
		a := Attr{Name: r.name()}
		r.needSpace()
		tokenized := r.attributeType()
		r.needSpace()
		hasDefault := !r.accept("#REQUIRED") && !r.accept("#IMPLIED")
		if hasDefault {
			a.Value = r.defaultValue(tokenized)
		}
		if _, known := list.tokenized[a.Name.Written]; known || r.dtd.ignoring {
			continue
		}
		if list.tokenized[a.Name.Written] = tokenized; hasDefault {
			list.defaults = append(list.defaults, a)
		}
	}
}

func (r *Reader) attributeType() (tokenized bool) {
	if r.peek() == '(' {
		r.enumeration()
		return true
	}
	switch word := r.nameChars(); string(word) {
	case "CDATA":
		return false
	case "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS":
	case "NOTATION":
		r.needSpace()
		r.enumeration()
	default:
		r.pos -= len(word)
		r.expected("the type of an attribute, such as CDATA")
	}
	return true
}

func (r *Reader) enumeration() {
	r.expect("(")
	for another := true; another; another = r.accept("|") {
		if r.space(); len(r.nameChars()) == 0 {
			r.expected("a name")
		}
		r.space()
	}
	r.expect(")")
}

func (r *Reader) defaultValue(tokenized bool) string {
	r.keyword("#FIXED")
	if r.dtd.ignoring {
		r.literal() // its entities may be among those that were ignored
		return ""
	}
	r.scratch = r.scratch[:0]
	if tokenized {
		return collapse(r.attributeValue())
	}
	return r.attributeValue()
}

// collapse leaves one space between words and none around them. Other white space
// can only have come from a character reference, and stays.
func collapse(value string) string {
	return strings.Join(strings.FieldsFunc(value, func(c rune) bool { return c == ' ' }), " ")
}

func (r *Reader) contentModel() {
	if r.accept("EMPTY") || r.accept("ANY") {
		return
	}
	r.expect("(")
	if r.space(); !r.accept("#PCDATA") {
		r.group(1)
		return
	}
	mixed := false
	for r.space(); r.accept("|"); r.space() {
		r.space()
		r.name()
		mixed = true
	}
	if r.expect(")"); !r.accept("*") && mixed {
		r.expected("'*'")
	}
}

// group reads a choice or a sequence, from after its opening bracket.
func (r *Reader) group(depth int) {
	if depth > turtle.MaxDepth {
		r.exceed(turtle.TooDeep())
	}
	var separator byte
	for {
		if r.space(); r.accept("(") {
			r.group(depth + 1)
		} else {
			r.name()
			r.repetition()
		}
		r.space()
		c := r.peek()
		if c != '|' && c != ',' || separator != 0 && c != separator {
			break
		}
		separator, r.pos = c, r.pos+1
	}
	r.expect(")")
	r.repetition()
}

func (r *Reader) repetition() {
	if c := r.peek(); c == '?' || c == '*' || c == '+' {
		r.pos++
	}
}
