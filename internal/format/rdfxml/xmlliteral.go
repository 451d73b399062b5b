package rdfxml

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/format/xmlread"
)

var (
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// canonical writes Exclusive XML Canonicalization, with comments.
type canonical struct {
	out      strings.Builder
	rendered xmlread.Bindings // the namespace declarations in force in out
	declared [][]string       // the prefixes that each open element has declared
}

// xmlLiteral returns the content of the current element as an rdf:XMLLiteral.
func (p *parser) xmlLiteral() (string, error) {
	c := canonical{rendered: xmlread.NewBindings()}
	for c.out.Len() <= turtle.MaxStatement {
		token, err := p.next()
		if err != nil {
			return "", err
		}
		switch token.Kind {
		case xmlread.Start:
			c.start(token)
		case xmlread.End:
			if len(c.declared) == 0 {
				return c.out.String(), nil
			}
			c.end(token.Name)
		case xmlread.Text:
			c.out.WriteString(textEscaper.Replace(string(token.Text)))
		case xmlread.Comment:
			c.out.WriteString("<!--" + string(token.Text) + "-->")
		case xmlread.Instruction:
			c.out.WriteString("<?" + token.Name.Written)
			if len(token.Text) > 0 {
				c.out.WriteString(" " + string(token.Text))
			}
			c.out.WriteString("?>")
		}
	}
	return "", p.exceed(turtle.TooLarge())
}

func (c *canonical) start(e *xmlread.Token) {
	used := []xmlread.Name{e.Name}
	for _, a := range e.Attrs {
		if a.Name.Prefix != "" {
			used = append(used, a.Name)
		}
	}
	c.out.WriteString("<" + e.Name.Written)
	c.declare(used)
	slices.SortFunc(e.Attrs, func(a, b xmlread.Attr) int {
		return cmp.Or(cmp.Compare(a.Name.Space, b.Name.Space), cmp.Compare(a.Name.Local, b.Name.Local))
	})
	for _, a := range e.Attrs {
		c.attribute(a.Name.Written, a.Value)
	}
	c.out.WriteString(">")
}

// declare writes the namespace declarations that the names need.
func (c *canonical) declare(used []xmlread.Name) {
	slices.SortFunc(used, func(a, b xmlread.Name) int { return cmp.Compare(a.Prefix, b.Prefix) })
	var prefixes []string
	for _, name := range used {
		if c.rendered.Lookup(name.Prefix) != name.Space {
			c.rendered.Push(name.Prefix, name.Space)
			prefixes = append(prefixes, name.Prefix)
			c.attribute(strings.TrimSuffix("xmlns:"+name.Prefix, ":"), name.Space)
		}
	}
	c.declared = append(c.declared, prefixes)
}

func (c *canonical) attribute(name, value string) {
	c.out.WriteString(" " + name + `="` + attributeEscaper.Replace(value) + `"`)
}

func (c *canonical) end(name xmlread.Name) {
	last := len(c.declared) - 1
	for _, prefix := range c.declared[last] {
		c.rendered.Pop(prefix)
	}
	c.declared = c.declared[:last]
	c.out.WriteString("</" + name.Written + ">")
}
