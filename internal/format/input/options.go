package input

import (
	"fmt"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/rdf"
)

// Options says how to read a document. rdfio.ReadOptions documents the fields.
type Options = OptionsOf[Format]

// OptionsOf has the layout of rdfio.ReadOptions, whose Format is a type of its
// own, so that one converts to the other:
//
//	input.OptionsOf[rdfio.Format](o).Options()
type OptionsOf[F ~string] struct {
	Format      F
	Name        string
	Base        string
	Encoding    string
	Graph       rdf.Term
	OnInvalid   func(*errs.SyntaxError) error
	OnWarning   func(message string)
	Contexts    map[string]string
	AllowRemote []string
	OnPrefix    func(name, namespace string)
	Version     string
}

// Options returns o with this package's Format.
func (o OptionsOf[F]) Options() Options {
	return Options{
		Format(o.Format), o.Name, o.Base, o.Encoding, o.Graph,
		o.OnInvalid, o.OnWarning, o.Contexts, o.AllowRemote, o.OnPrefix, o.Version,
	}
}

// Check reports a setting that no document could be read with.
func (o OptionsOf[F]) Check() error {
	if o.Format != "" {
		if _, err := ParseFormat(string(o.Format)); err != nil {
			return err
		}
	}
	if o.Version != "" && o.Version != turtle.RDF11 && o.Version != turtle.RDF12 {
		return fmt.Errorf("unknown RDF version %q: choose 1.1 or 1.2", o.Version)
	}
	if o.Encoding != "" {
		if _, err := decoderNamed(o.Encoding); err != nil {
			return err
		}
	}
	if o.Base != "" {
		if err := iri.Check(o.Base); err != nil {
			return fmt.Errorf("base: %w", err)
		}
	}
	if o.Graph.IsZero() {
		return nil
	}
	if o.Graph.Kind() != rdf.KindIRI {
		return fmt.Errorf("graph: %q is not an IRI", o.Graph.Value())
	}
	if err := iri.Check(o.Graph.Value()); err != nil {
		return fmt.Errorf("graph: %w", err)
	}
	return nil
}
