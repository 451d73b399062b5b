// Package xmlread reads XML 1.0 (fifth edition) and XML 1.1 with namespaces, as a
// non-validating processor that reads no external entity. RDF/XML and SPARQL
// results are read through it. encoding/xml will not do: it has the fourth
// edition's names, and neither reads a DOCTYPE nor normalises attributes.
//
// Text passes through these files in turn:
//
//	source.go   normalises line ends and refuses the characters that XML lacks
//	scan.go     names, white space and literals, from the document or an entity
//	reader.go   cuts content into tokens
//	tag.go      tags, their attributes and namespaces
//	doctype.go  the DOCTYPE, whose declarations are in markup.go
//	entity.go   references, and the limits on their expansion
//
// The first fault is kept in the Reader. From then on the text seems to have
// ended, so every loop stops and the scanning functions need return no errors.
package xmlread

import (
	"bytes"
	"context"
	"io"
	"regexp"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// Kind tells what a token is.
type Kind uint8

// The kinds of token. An empty-element tag gives a Start and an End. One stretch
// of text may come as several tokens.
const (
	EOF Kind = iota
	Start
	End
	Text
	Comment
	Instruction
)

// Token is a piece of a document. It is valid until the next is read, though its
// strings may be kept.
type Token struct {
	Kind  Kind
	Name  Name   // of an element, or the target of a processing instruction
	Attrs []Attr // defaults included, namespace declarations not
	Text  []byte
}

// Name is the name of an element or an attribute.
type Name struct {
	Written       string
	Prefix, Local string
	Space         string // the namespace; empty if there is none
}

// Attr is an attribute with its normalised value.
type Attr struct {
	Name  Name
	Value string
}

// Reader reads tokens from UTF-8 text. Whoever supplies the text has decoded it,
// whatever its declaration says.
type Reader struct {
	// Concatenated lets another document follow the end of each.
	Concatenated bool

	options turtle.Options
	source  source
	cursor           // the document, or the entity that is being read
	outer   []cursor // those that it interrupted, the document first
	err     error

	position turtle.Position // of the document's buf[counted]
	counted  int
	at       turtle.Position // of the token
	token    Token
	scratch  []byte
	names    map[string]Name // saves allocating the usual ones again

	stage          stage
	followsAnother bool   // this is not the first document
	encoding       string // as the first declares it
	dtd            dtd
	expanded       int64 // what entities and defaults have added
	open           []openElement
	closing        bool // the last token was an empty-element tag
	namespaces     Bindings
	declared       []string // the prefixes that the open elements declare
}

// stage is how far a document has got.
type stage uint8

const (
	atStart stage = iota
	inProlog
	afterDoctype
	inRoot
	afterRoot
)

// New returns a reader. It uses the File and OnPrefix of the options.
func New(ctx context.Context, r io.Reader, o turtle.Options) *Reader {
	return &Reader{options: o, source: source{ctx: ctx, r: r}, names: map[string]Name{}, namespaces: NewBindings()}
}

// Position returns where the last token starts or, if it came from an entity,
// where the document refers to that.
func (r *Reader) Position() turtle.Position { return r.at }

// Next returns the next token. Outside the root element there are none. An error
// is a *errs.SyntaxError, a *errs.LimitError or a failure to read.
func (r *Reader) Next() (*Token, error) {
	r.token = Token{Attrs: r.token.Attrs[:0]}
	if r.closing {
		r.closing = false
		r.closeElement()
	}
	for r.token.Kind == EOF && r.err == nil {
		r.startToken()
		if r.stage == inRoot {
			r.content()
		} else if !r.outside() {
			break
		}
	}
	return &r.token, r.err
}

// content reads what comes next inside an element. It may yield no token.
func (r *Reader) content() {
	switch c := r.peek(); {
	case c == 0 && r.entity != nil:
		r.leaveEntity()
	case c == 0:
		r.expected("</" + r.open[len(r.open)-1].name.Written + ">")
	case c == '&':
		if r.scratch = r.reference(r.scratch[:0]); len(r.scratch) > 0 {
			r.token.Kind, r.token.Text = Text, r.scratch
		}
	case c != '<':
		r.text()
	case r.accept("</"):
		r.endTag()
	case r.accept("<!--"):
		r.token.Kind, r.token.Text = Comment, r.comment()
	case r.accept("<![CDATA["):
		r.token.Kind, r.token.Text = Text, r.until("]]>")
	case r.accept("<?"):
		r.token.Kind = Instruction
		r.token.Name, r.token.Text = r.instruction()
	default:
		r.startTag()
	}
}

// text reads character data, as far as it is at hand.
func (r *Reader) text() {
	if r.sees("]]>") {
		r.fail("text may not hold ]]>; write ]]&gt;")
	}
	start, end := r.pos, r.pos+1
	for end < len(r.buf) && r.buf[end] != '<' && r.buf[end] != '&' && r.buf[end] != ']' {
		end++
	}
	r.token.Kind, r.token.Text, r.pos = Text, r.buf[start:end], end
}

// outside reads what comes next before or after the root element, and reports
// whether there was anything.
func (r *Reader) outside() bool {
	const byteOrderMark = "\uFEFF"
	switch c := r.peek(); {
	case c == 0:
		if r.stage == inProlog || r.stage == afterDoctype {
			r.expected("an element")
		}
		return false
	case lex.IsSpace(c):
		r.pos++ // also before the declaration, where scripts often leave some
	case r.Concatenated && r.accept(byteOrderMark):
	case c != '<':
		r.fail("expected an element, not text")
	case r.accept("<!--"):
		r.comment()
		r.stage = max(r.stage, inProlog)
	case r.sees("<?") && !r.seesDeclaration():
		r.pos += len("<?")
		r.instruction()
		r.stage = max(r.stage, inProlog)
	case r.sees("</"):
		r.fail("there is no element to close")
	case r.stage == afterRoot && !r.Concatenated:
		r.fail("expected nothing after the root element")
	case r.stage == afterRoot:
		r.stage, r.dtd, r.followsAnother = atStart, dtd{}, true
	case r.stage == atStart && r.seesDeclaration():
		r.declaration()
		r.stage = inProlog
	case r.seesDeclaration():
		r.fail("the XML declaration must come first")
	case r.stage < afterDoctype && r.accept("<!DOCTYPE"):
		r.doctype()
		r.stage = afterDoctype
	default:
		r.stage = inRoot
		r.startTag()
	}
	return true
}

func (r *Reader) comment() []byte {
	text := r.until("--")
	if !r.accept(">") {
		r.pos = max(r.pos-len("--"), 0)
		r.fail("a comment may not hold --")
	}
	return text
}

func (r *Reader) instruction() (target Name, text []byte) {
	if target = r.name(); strings.EqualFold(target.Written, "xml") {
		r.fail("an XML declaration is in lower case, has a version and comes first")
	}
	if r.accept("?>") {
		return target, nil
	}
	r.needSpace()
	return target, r.until("?>")
}

func (r *Reader) seesDeclaration() bool {
	return r.sees("<?xml ") || r.sees("<?xml\n") || r.sees("<?xml\t")
}

var (
	versionPattern    = regexp.MustCompile(`^1\.[0-9]+$`)
	encodingPattern   = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9._-]*$`)
	standalonePattern = regexp.MustCompile(`^(?:yes|no)$`)
)

// declaration reads the XML declaration. An unknown 1.x is read as 1.0.
func (r *Reader) declaration() {
	r.pos += len("<?xml")
	spaced := r.space()
	setting := func(name string, valid *regexp.Regexp, expected string) string {
		if !spaced || !r.accept(name) {
			return ""
		}
		r.equals()
		start := r.pos
		value := string(r.literal())
		if !valid.MatchString(value) {
			r.pos = start
			r.expected(expected)
		}
		spaced = r.space()
		return value
	}
	version := setting("version", versionPattern, "the version 1.0 or 1.1")
	if version == "" {
		r.expected(`version="1.0"`)
	}
	encoding := setting("encoding", encodingPattern, "the name of an encoding")
	r.dtd.standalone = setting("standalone", standalonePattern, "yes or no") == "yes"
	if !r.followsAnother {
		r.source.xml11, r.encoding = version == "1.1", encoding
	} else if r.source.xml11 != (version == "1.1") || r.isLegacyEncoded() && !strings.EqualFold(encoding, r.encoding) {
		r.fail("documents that are concatenated must have one version and encoding")
	}
	r.expect("?>")
}

func (r *Reader) isLegacyEncoded() bool {
	return r.encoding != "" && !strings.HasPrefix(strings.ToLower(r.encoding), "utf")
}

// fail records a fault at the cursor.
func (r *Reader) fail(message string) {
	if r.err != nil {
		return
	}
	if r.entity != nil {
		message += ", in the entity " + r.entity.reference
	}
	at := r.here()
	r.record(at.Error(r.buf[r.pos:], message))
}

// failAtToken records a fault of the whole token, about the given text.
func (r *Reader) failAtToken(text, message string) { r.record(r.ErrorAt(r.at, text, message)) }

// ErrorAt returns an error about text, at the position of a token. It shows the
// token's line only if that is still at hand.
func (r *Reader) ErrorAt(at turtle.Position, text, message string) *errs.SyntaxError {
	buf := r.buf
	if r.entity != nil {
		buf = r.outer[0].buf
	}
	err := at.Error(buf[r.counted:], message)
	if err.Text = turtle.Excerpt([]byte(text)); at != r.position {
		err.Before, err.After = "", ""
	}
	return err
}

func (r *Reader) record(bad *errs.SyntaxError) {
	if r.err == nil {
		bad.File, r.err = r.options.File, bad
	}
}

func (r *Reader) expected(what string) {
	if r.peek() == 0 && r.entity == nil {
		what += ", but the input ends"
	}
	r.fail("expected " + what)
}

func (r *Reader) exceed(limit error) {
	if r.err == nil {
		at := r.here()
		r.err = r.options.At(at.Line(), limit)
	}
}

// IsSpace reports whether text is nothing but XML's white space.
func IsSpace(text []byte) bool { return len(bytes.TrimLeft(text, " \t\r\n")) == 0 }
