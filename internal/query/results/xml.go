package results

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/format/xmlread"
	"github.com/rdfstore/rdfstore/rdf"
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
	name := attribute(start, "name")
	t, err := p.soleTerm(name, 0)
	if err != nil {
		return err
	}
	return p.located(p.bind(name, t))
}

// soleTerm reads the content of a binding, or of a part inside depth triple terms.
func (p *xmlParser) soleTerm(name string, depth int) (term rdf.Term, _ error) {
	err := p.children(func(t *xmlread.Token) (err error) {
		switch {
		case !term.IsZero():
			return p.fail(name, "it is bound twice in one row")
		case t.Name.Local == "triple":
			term, err = p.tripleTerm(depth)
		default:
			term, err = p.leaf(t)
		}
		return err
	})
	if err == nil && term.IsZero() {
		err = p.fail(name, "the binding holds no term")
	}
	return term, err
}

func (p *xmlParser) leaf(start *xmlread.Token) (term rdf.Term, err error) {
	written := writtenTerm{
		kind: start.Name.Local, language: attribute(start, "xml:lang"), direction: attribute(start, "dir"), datatype: attribute(start, "datatype"),
	}
	if written.value, err = p.text(); err != nil {
		return term, err
	}
	if written.kind != "literal" {
		written.value = strings.Trim(written.value, " \t\r\n")
	}
	term, err = written.in(p.scope)
	return term, p.located(err)
}

func (p *xmlParser) tripleTerm(depth int) (rdf.Term, error) {
	if depth == rdf.MaxNesting {
		return rdf.Term{}, p.located(turtle.TermTooDeep())
	}
	var parts rdf.Triple
	err := p.children(func(t *xmlread.Token) (err error) {
		i := slices.Index(partNames[:], t.Name.Local)
		if i < 0 || !parts[i].IsZero() {
			return p.fail(t.Name.Written, "expected <subject>, <predicate> and <object>, once each")
		}
		parts[i], err = p.soleTerm(partNames[i], depth+1)
		return err
	})
	if err != nil {
		return rdf.Term{}, err
	}
	term, err := tripleTerm(parts)
	return term, p.located(err)
}

func attribute(t *xmlread.Token, name string) string {
	for _, a := range t.Attrs {
		if a.Name.Written == name || a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
