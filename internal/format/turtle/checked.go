package turtle

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// Term is a term from a format whose grammar does not check IRIs and language
// tags: its key, or what is wrong with it. The zero Term is the default graph.
type Term struct {
	Key   []byte
	Fault *errs.SyntaxError
}

// BadTerm returns a Term that is wrong as the message says.
func BadTerm(text, message string) Term {
	return Term{Fault: &errs.SyntaxError{Text: Excerpt([]byte(text)), Message: message}}
}

// IRITerm checks an IRI.
func IRITerm(text string) Term {
	if err := iri.Check(text); errors.Is(err, iri.ErrRelative) {
		return BadTerm(text, NoBase)
	} else if err != nil {
		return BadTerm(text, err.Error())
	}
	return keyed(rdf.IRI(text))
}

// LiteralTerm checks a literal. The language and the datatype may be empty; a
// datatype overrides a language.
func LiteralTerm(text, language, datatype string) Term {
	if datatype != "" {
		if t := IRITerm(datatype); t.Fault != nil {
			return t
		}
		return keyed(rdf.Literal(text, datatype))
	}
	if language != "" && !lex.IsLangTag(language) {
		return BadTerm(language, "expected a language tag, such as en or en-GB")
	}
	return keyed(rdf.LangString(text, language))
}

// WithDirection returns a literal of LiteralTerm with the base direction "ltr" or
// "rtl". One that has no language stays as it is.
func (t Term) WithDirection(direction string) Term {
	if t.Fault != nil || t.Key[0] != termkey.Lang {
		return t
	}
	end := bytes.IndexByte(t.Key, termkey.Separator)
	return Term{Key: slices.Concat(t.Key[:end], []byte("--"+direction), t.Key[end:])}
}

// TripleTerm returns the triple term of three terms, or the first of them that is
// bad. The error is for a limit.
func TripleTerm(s, p, o Term) (Term, error) {
	for _, t := range [...]Term{s, p, o} {
		if t.Fault != nil {
			return t, nil
		}
	}
	if Nesting(o.Key) >= rdf.MaxNesting {
		return Term{}, TermTooDeep()
	}
	return Term{Key: termkey.AppendTriple(nil, s.Key, p.Key, o.Key)}, nil
}

// Literal is LiteralTerm that also refuses what only RDF11 lets through.
func (o *Options) Literal(text, language, datatype string) Term {
	t := LiteralTerm(text, language, datatype)
	switch {
	case t.Fault != nil || o.Version == RDF11:
	case needsTag(datatype):
		return BadTerm(datatype, missingTag)
	case datatype == "" && language != "" && !isWellFormedTag(strings.ToLower(language)):
		return BadTerm(language, malformedTag)
	}
	return t
}

func keyed(t rdf.Term) Term {
	return Term{Key: termkey.Append(make([]byte, 0, 1+len(t.Value())), t)}
}

// Emit gives a quad to sink or, if one of its terms is bad, reports it as invalid.
func (o *Options) Emit(sink Sink, s, p, object, g Term) error {
	for _, t := range [...]Term{s, p, object, g} {
		if t.Fault != nil {
			report := *t.Fault
			return o.Invalid(&report)
		}
	}
	if g.Key == nil {
		g.Key = o.Graph
	}
	return sink.Quad(s.Key, p.Key, object.Key, g.Key)
}
