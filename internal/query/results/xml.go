package results

import (
	"context"
	"io"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/format/xmlread"
)

// ReadXML reads the SPARQL Query Results XML Format.
func ReadXML(r io.Reader) (*Set, error) {
	set, err := readXML(context.Background(), r, "")
	return named("XML", set, err)
}

// xmlParser goes by local names, as some endpoints use a draft's namespace or none.
// Each method that is given a start tag reads up to its end tag.
type xmlParser struct {
	*builder
	xml                *xmlread.Reader
	hasHead, hasResult bool
}

func readXML(ctx context.Context, r io.Reader, charset string) (*Set, error) {
	text, err := input.DecodeXML(r, charset)
	if err != nil {
		return nil, err
	}
	p := xmlParser{builder: newBuilder(), xml: xmlread.New(ctx, text, turtle.Options{})}
	if err := p.each("sparql", func(*xmlread.Token) error { return p.children(p.section) }); err != nil {
		return nil, err
	}
	if !p.hasResult {
		return nil, errNoResult
	}
	return &p.set, nil
}

func (p *xmlParser) fail(text, message string) error {
	at := p.xml.Position()
	return at.Error([]byte(text), message)
}

// located gives a place to an error, which may be nil.
func (p *xmlParser) located(err error) error {
	if err == nil {
		return nil
	}
	return p.fail("", err.Error())
}

// children calls visit for each element up to the end of the enclosing one.
func (p *xmlParser) children(visit func(*xmlread.Token) error) error {
	for {
		t, err := p.xml.Next()
		switch {
		case err != nil || t.Kind == xmlread.End || t.Kind == xmlread.EOF:
			return err
		case t.Kind == xmlread.Text && !xmlread.IsSpace(t.Text):
			return p.fail(string(t.Text), "expected an element, not text")
		case t.Kind == xmlread.Start:
			if err := visit(t); err != nil {
				return err
			}
		}
	}
}

// each is children for elements that must all have one name.
func (p *xmlParser) each(name string, visit func(*xmlread.Token) error) error {
	return p.children(func(t *xmlread.Token) error {
		if t.Name.Local != name {
			return p.fail(t.Name.Written, "expected <"+name+">")
		}
		return visit(t)
	})
}

// text returns the content of an element that may hold no other.
func (p *xmlParser) text() (string, error) {
	var text strings.Builder
	for {
		t, err := p.xml.Next()
		switch {
		case err != nil || t.Kind == xmlread.End:
			return text.String(), err
		case t.Kind == xmlread.Start:
			return "", p.fail(t.Name.Written, "expected text, not an element")
		case t.Kind == xmlread.Text:
			if text.Write(t.Text); text.Len() > turtle.MaxStatement {
				return "", turtle.TooLarge()
			}
		}
	}
}

func (p *xmlParser) section(t *xmlread.Token) error {
	switch name := t.Name.Local; {
	case name == "head" && !p.hasHead:
		p.hasHead = true
		return p.children(p.headItem)
	case name == "results" && p.hasHead && !p.hasResult:
		p.hasResult = true
		return p.each("result", p.row)
	case name == "boolean" && p.hasHead && !p.hasResult:
		p.hasResult = true
		return p.boolean()
	}
	return p.fail(t.Name.Written, "expected <head>, and then <results> or <boolean>")
}

func (p *xmlParser) headItem(t *xmlread.Token) error {
	if t.Name.Local == "variable" {
		if err := p.addVariable(attribute(t, "name")); err != nil {
			return p.located(err)
		}
	} else if t.Name.Local != "link" {
		return p.fail(t.Name.Written, "expected <variable> or <link>")
	}
	_, err := p.text()
	return err
}

func (p *xmlParser) boolean() error {
	text, err := p.text()
	switch text = strings.TrimSpace(text); {
	case err != nil:
		return err
	case text != "true" && text != "1" && text != "false" && text != "0":
		return p.fail(text, "expected true or false")
	}
	p.set = Set{IsBoolean: true, Boolean: text == "true" || text == "1"}
	return nil
}

func (p *xmlParser) row(*xmlread.Token) error {
	if err := p.addRow(); err != nil {
		return err
	}
	return p.each("binding", p.binding)
}

func (p *xmlParser) binding(start *xmlread.Token) error {
	name, bound := attribute(start, "name"), false
	err := p.children(func(t *xmlread.Token) (err error) {
		term := writtenTerm{kind: t.Name.Local, language: attribute(t, "xml:lang"), datatype: attribute(t, "datatype")}
		if term.value, err = p.text(); err != nil {
			return err
		}
		if bound = true; term.kind != "literal" {
			term.value = strings.Trim(term.value, " \t\r\n")
		}
		return p.located(p.bind(name, term))
	})
	if err == nil && !bound {
		return p.fail(name, "the binding holds no term")
	}
	return err
}

func attribute(t *xmlread.Token, name string) string {
	for _, a := range t.Attrs {
		if a.Name.Written == name || a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
