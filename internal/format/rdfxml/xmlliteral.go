package rdfxml

import (
	"cmp"
	"encoding/xml"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

var (
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// canonical writes Exclusive XML Canonicalization, with comments.
type canonical struct {
	*tokens
	out      strings.Builder
	rendered bindings   // the namespace declarations in force in out
	declared [][]string // the prefixes that each open element has declared
}

// xmlLiteral returns the content of the current element as an rdf:XMLLiteral.
func (p *parser) xmlLiteral() (string, error) {
	c := canonical{tokens: p.tokens, rendered: bindings{"xml": {xmlNamespace}}}
	for c.out.Len() <= turtle.MaxStatement {
		token, err := c.next()
		if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if err := c.start(token); err != nil {
				return "", err
			}
		case xml.EndElement:
			if len(c.declared) == 0 {
				return c.text()
			}
			c.end(token)
		case xml.CharData:
			c.out.WriteString(textEscaper.Replace(string(token)))
		case xml.Comment:
			c.out.WriteString("<!--" + string(token) + "-->")
		case xml.ProcInst:
			c.out.WriteString("<?" + strings.TrimSuffix(token.Target+" "+string(token.Inst), " ") + "?>")
		}
	}
	return "", p.exceed(turtle.TooLarge())
}

// text returns the literal. The decoder has not checked comments for UTF-8.
func (c *canonical) text() (string, error) {
	if !utf8.ValidString(c.out.String()) {
		return "", c.fail("", turtle.NotUTF8)
	}
	return c.out.String(), nil
}

func (c *canonical) start(e xml.StartElement) error {
	attributes := slices.DeleteFunc(slices.Clone(e.Attr), func(a xml.Attr) bool {
		_, declares := declaredPrefix(a.Name)
		return declares
	})
	used := []xml.Name{e.Name}
	for _, a := range attributes {
		if a.Name.Space != "" {
			used = append(used, a.Name)
		}
	}
	c.out.WriteString("<" + written(e.Name))
	if err := c.declare(used); err != nil {
		return err
	}
	slices.SortFunc(attributes, func(a, b xml.Attr) int {
		return cmp.Or(cmp.Compare(c.attributeSpace(a), c.attributeSpace(b)), cmp.Compare(a.Name.Local, b.Name.Local))
	})
	for _, a := range attributes {
		c.attribute(written(a.Name), a.Value)
	}
	c.out.WriteString(">")
	return nil
}

// declare writes the namespace declarations that the names need.
func (c *canonical) declare(used []xml.Name) error {
	slices.SortFunc(used, func(a, b xml.Name) int { return cmp.Compare(a.Space, b.Space) })
	var prefixes []string
	for _, name := range used {
		namespace, err := c.namespace(name)
		if err != nil {
			return err
		}
		if c.rendered.lookup(name.Space) != namespace {
			c.rendered.push(name.Space, namespace)
			prefixes = append(prefixes, name.Space)
			c.attribute(strings.TrimSuffix("xmlns:"+name.Space, ":"), namespace)
		}
	}
	c.declared = append(c.declared, prefixes)
	return nil
}

func (c *canonical) attributeSpace(a xml.Attr) string {
	if a.Name.Space == "" {
		return ""
	}
	return c.namespaces.lookup(a.Name.Space)
}

func (c *canonical) attribute(name, value string) {
	c.out.WriteString(" " + name + `="` + attributeEscaper.Replace(value) + `"`)
}

func (c *canonical) end(e xml.EndElement) {
	last := len(c.declared) - 1
	for _, prefix := range c.declared[last] {
		c.rendered.pop(prefix)
	}
	c.declared = c.declared[:last]
	c.out.WriteString("</" + written(e.Name) + ">")
}
