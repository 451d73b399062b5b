package rdfxml

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

// tokens reads XML tokens, matches tags and tracks namespaces. The decoder could
// do the last two, but would lose the prefixes that XML literals keep.
type tokens struct {
	options turtle.Options
	source  source
	decoder *xml.Decoder

	at         turtle.Position // of the last token
	open       []xml.StartElement
	namespaces bindings
}

// bindings maps each prefix to the namespaces declared for it, innermost last.
type bindings map[string][]string

func (b bindings) push(prefix, namespace string) { b[prefix] = append(b[prefix], namespace) }
func (b bindings) pop(prefix string)             { b[prefix] = b[prefix][:len(b[prefix])-1] }

func (b bindings) lookup(prefix string) string {
	if stack := b[prefix]; len(stack) > 0 {
		return stack[len(stack)-1]
	}
	return ""
}

func newTokens(ctx context.Context, r io.Reader, o turtle.Options) *tokens {
	e := &entities{declared: map[string]entity{}, expanded: map[string]string{}}
	t := &tokens{options: o, namespaces: bindings{"xml": {xmlNamespace}}}
	t.source = source{ctx: ctx, r: r, entities: e, buf: make([]byte, 0, 32<<10)}
	t.decoder = xml.NewDecoder(&t.source)
	t.decoder.Entity = e.expanded
	// The input layer has decoded the text, whatever the declaration says.
	t.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return t
}

// next returns the next token, or nil at the end of the document.
func (t *tokens) next() (xml.Token, error) {
	t.at = t.source.startToken()
	token, err := t.decoder.RawToken()
	if err != nil {
		return nil, t.explain(err)
	}
	switch token := token.(type) {
	case xml.StartElement:
		err = t.push(token)
	case xml.EndElement:
		err = t.pop(token)
	case xml.Directive:
		if err = t.source.entities.declare(string(token)); err != nil {
			err = t.fail("", err.Error())
		}
	}
	return token, err
}

func (t *tokens) push(start xml.StartElement) error {
	if len(t.open) == turtle.MaxDepth {
		return t.exceed(turtle.TooDeep())
	}
	t.open = append(t.open, start)
	for _, a := range start.Attr {
		if prefix, ok := declaredPrefix(a.Name); ok {
			if len(a.Value) > turtle.MaxNamespace {
				return t.exceed(turtle.NamespaceTooLong())
			}
			t.namespaces.push(prefix, a.Value)
			t.options.Declare(prefix, a.Value)
		}
	}
	return nil
}

func (t *tokens) pop(end xml.EndElement) error {
	if len(t.open) == 0 {
		return t.fail("</"+written(end.Name)+">", "there is no element to close")
	}
	start := t.open[len(t.open)-1]
	if start.Name != end.Name {
		return t.fail("</"+written(end.Name)+">", fmt.Sprintf("expected </%s>", written(start.Name)))
	}
	t.open = t.open[:len(t.open)-1]
	for _, a := range start.Attr {
		if prefix, ok := declaredPrefix(a.Name); ok {
			t.namespaces.pop(prefix)
		}
	}
	return nil
}

// declaredPrefix returns the prefix that an attribute declares, if it does.
func declaredPrefix(name xml.Name) (string, bool) {
	if name.Space == "xmlns" {
		return name.Local, true
	}
	return "", name.Space == "" && name.Local == "xmlns"
}

// written returns a raw name as the document has it.
func written(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

// namespace returns the namespace of a raw name's prefix, which is empty only
// if the name has no prefix and there is no default namespace.
func (t *tokens) namespace(name xml.Name) (string, error) {
	namespace := t.namespaces.lookup(name.Space)
	if namespace == "" && name.Space != "" {
		return "", t.fail(written(name), fmt.Sprintf("the prefix %.40q is not declared", name.Space))
	}
	return namespace, nil
}

// explain turns the decoder's error into ours, or into nil at a proper end.
func (t *tokens) explain(err error) error {
	if failed := t.source.err; failed != nil && failed != io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end
		return failed
	}
	if errors.Is(err, io.EOF) && len(t.open) == 0 {
		return nil
	}
	if errors.Is(err, io.EOF) {
		return t.fail("", fmt.Sprintf("expected </%s>, but the input ends", written(t.open[len(t.open)-1].Name)))
	}
	message := strings.TrimPrefix(err.Error(), "xml: ")
	if bad, ok := errors.AsType[*xml.SyntaxError](err); ok {
		message = bad.Msg
	}
	if message == "invalid UTF-8" || !utf8.ValidString(message) {
		return t.notUTF8()
	}
	t.at = t.source.before(1)
	if _, isLimit := errors.AsType[*errs.LimitError](t.source.refused); isLimit {
		return t.exceed(t.source.refused)
	}
	if t.source.refused != nil {
		return t.fail("", t.source.refused.Error())
	}
	return t.fail("", "the XML is not well-formed: "+turtle.Excerpt([]byte(message)))
}

// notUTF8 returns an error at the bad byte, which the decoder notices only at
// the end of its token, or at the token's start if the byte is no longer held.
func (t *tokens) notUTF8() error {
	s := &t.source
	held := s.buf[s.counted:s.next]
	if i := turtle.ValidPrefix(held); i < len(held) {
		t.at = s.before(len(held) - i)
		return t.fail(string(held[i:]), turtle.NotUTF8)
	}
	return t.fail("", turtle.NotUTF8)
}

// fail returns an error at the last token.
func (t *tokens) fail(text, message string) *errs.SyntaxError {
	err := t.at.Error([]byte(text), message)
	err.File = t.options.File
	return err
}

func (t *tokens) exceed(limit error) error { return t.options.At(t.at.Line(), limit) }
