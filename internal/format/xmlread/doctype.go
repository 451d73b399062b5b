package xmlread

import "regexp"

// dtd is what the DOCTYPE has declared.
type dtd struct {
	general, parameters map[string]*entity
	attributes          map[string]*attributeList // by element

	standalone bool
	incomplete bool // it has parts that are not read
	// After a parameter entity that is not read, declarations must be ignored: it
	// could have held others, which would come first.
	ignoring bool
}

// doctype reads a DOCTYPE from after its keyword.
func (r *Reader) doctype() {
	r.dtd.general, r.dtd.parameters, r.dtd.attributes = map[string]*entity{}, map[string]*entity{}, map[string]*attributeList{}
	r.needSpace()
	r.name()
	if r.space() && r.peek() != '[' && r.peek() != '>' {
		r.externalID(false)
		r.dtd.incomplete = true
		r.space()
	}
	if r.accept("[") {
		r.internalSubset()
		r.space()
	}
	r.expect(">")
}

func (r *Reader) internalSubset() {
	for r.err == nil {
		r.space()
		switch c := r.peek(); {
		case c == 0 && r.entity != nil:
			r.leaveEntity()
		case r.entity == nil && r.accept("]"):
			return
		case c == '%':
			r.parameterReference()
		case r.accept("<!--"):
			r.comment()
		case r.accept("<?"):
			r.instruction()
		default:
			r.markupDeclaration()
		}
	}
}

var publicID = regexp.MustCompile(`^[-'()+,./:=?;!*#@$_% \r\na-zA-Z0-9]*$`)

// externalID passes the address of something that will not be read.
func (r *Reader) externalID(publicSuffices bool) {
	switch {
	case r.accept("SYSTEM"):
		r.needSpace()
	case r.accept("PUBLIC"):
		r.needSpace()
		if start := r.pos; !publicID.Match(r.literal()) {
			r.pos = start
			r.fail("a public identifier holds only ASCII letters, digits and some punctuation")
		}
		if spaced := r.space(); publicSuffices && !isQuote(r.peek()) {
			return
		} else if !spaced {
			r.expected("a space and a system identifier")
		}
	default:
		r.expected("SYSTEM or PUBLIC")
	}
	r.literal()
}
