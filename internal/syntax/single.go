package syntax

import (
	"github.com/rdfstore/rdfstore/internal/termkey"
	"github.com/rdfstore/rdfstore/internal/vocab"
)

var standardNames = func() *names {
	n := newNames("")
	for name, namespace := range map[string]string{"rdf": vocab.RDF, "rdfs": vocab.RDFS, "xsd": vocab.XSD, "owl": vocab.OWL} {
		n.prefixes[name] = &prefix{name, append([]byte{termkey.IRI}, namespace...)}
	}
	return n
}()

// ParseTerm returns the key of the one term in text, written as in Turtle with
// the prefixes rdf, rdfs, xsd and owl. A blank node keeps its label as it is.
func ParseTerm(text []byte) ([]byte, error) {
	p := parser{dialect: NTriples, buf: text, final: true, state: state{names: standardNames}}
	p.skipSpace()
	key := p.atom()
	if key != nil {
		if p.skipSpace(); p.pos == len(text) {
			return key, nil
		}
		p.fail(p.pos, "expected nothing after the term")
	}
	if p.problem.message == NoBase {
		p.problem.message = "expected an absolute IRI"
	}
	return nil, ErrorAt(text, p.problem.pos, p.problem.message)
}
