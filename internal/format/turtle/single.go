package turtle

import (
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

var standardNames = namesWith(nil)

// namesWith declares the usual prefixes and then the given ones.
func namesWith(prefixes map[string]string) *names {
	n := newNames("")
	for _, declared := range []map[string]string{vocab.Prefixes, prefixes} {
		for name, namespace := range declared {
			n.prefixes[name] = &prefix{name, append([]byte{termkey.IRI}, namespace...)}
		}
	}
	return n
}

// ParseTerm returns the key of the one term in text, written as in Turtle with
// the given prefixes and the usual ones. A blank node keeps its label as it is.
func ParseTerm(text []byte, prefixes map[string]string) ([]byte, error) {
	p := parser{dialect: NTriples, lenient: true, buf: text, final: true, state: state{names: standardNames}}
	if len(prefixes) > 0 {
		p.names = namesWith(prefixes)
	}
	p.skipSpace()
	key := p.atom()
	if key != nil {
		if p.skipSpace(); p.pos == len(text) {
			return key, nil
		}
		p.fail(p.pos, "expected nothing after the term")
	}
	switch {
	case p.problem.limit != nil:
		p.problem.message = p.problem.limit.Error()
	case p.problem.message == NoBase:
		p.problem.message = "expected an absolute IRI"
	case p.problem.message == olderStarLine:
		p.problem.message = OlderStar + ": write <<( s p o )>>"
	}
	return nil, ErrorAt(text, p.problem.pos, p.problem.message)
}
