package results

import (
	"errors"
	"fmt"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// writtenTerm is a term other than a triple term, as JSON and XML spell it.
type writtenTerm struct{ kind, value, language, direction, datatype string }

func (t writtenTerm) in(scope rdf.Scope) (rdf.Term, error) {
	switch {
	case t.kind == "literal" || t.kind == "typed-literal": // the latter predates SPARQL 1.1
		return t.literal()
	case t.kind != "uri" && t.kind != "bnode":
		return rdf.Term{}, fmt.Errorf("a term of the unknown type %.80q", t.kind)
	case t.language != "" || t.direction != "" || t.datatype != "":
		return rdf.Term{}, errors.New("only a literal can have a language or a datatype")
	case t.kind == "uri":
		return rdf.IRI(t.value), nil
	}
	return scope.Blank(t.value), nil
}

var directions = map[string]rdf.Direction{"": rdf.NoDirection, "ltr": rdf.LeftToRight, "rtl": rdf.RightToLeft}

func (t writtenTerm) literal() (rdf.Term, error) {
	if t.language == "" && t.direction == "" {
		return rdf.Literal(t.value, t.datatype), nil
	}
	direction, known := directions[t.direction]
	term := rdf.DirLangString(t.value, t.language, direction)
	switch {
	case !known || t.language == "":
		return term, errors.New("a base direction is ltr or rtl, and needs a language")
	case t.datatype != "" && t.datatype != vocab.RDFLangString && t.datatype != term.Datatype():
		return term, errors.New("a literal cannot have both a language and a datatype")
	}
	return term, nil
}

// partNames are what JSON and XML call the parts of a triple term.
var partNames = [...]string{"subject", "predicate", "object"}

func tripleTerm(parts rdf.Triple) (rdf.Term, error) {
	switch {
	case parts[0].IsZero() || parts[1].IsZero() || parts[2].IsZero():
		return rdf.Term{}, errors.New("a triple term needs a subject, a predicate and an object")
	case parts[0].Kind() == rdf.KindTriple:
		return rdf.Term{}, errors.New("a triple term is the subject of another: " + turtle.OlderStar)
	}
	return rdf.TripleTerm(parts[0], parts[1], parts[2]), nil
}
