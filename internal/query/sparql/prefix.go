package sparql

import (
	"cmp"
	"maps"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
)

// prefixes finds the namespaces of a text's prefixes. Its fields are in order of
// precedence, and the well-known prefixes come after them.
type prefixes struct {
	declared map[string]string // by the text
	given    map[string]string // by the caller
	stored   map[string]string
	assumed  map[string]string // the stored and well-known ones that the text has used
}

// prologue reads BASE, PREFIX and VERSION declarations.
func (p *parser) prologue() {
	for {
		switch {
		case p.accept("BASE"):
			p.base = p.iriRef()
		case p.is("VERSION"):
			p.since12()
			p.next()
			p.declareVersion()
		case p.accept("PREFIX"):
			if p.tok.kind != nameToken || p.tok.colon != len(p.tok.text)-1 {
				p.expected(`a prefix name such as "ex:"`)
			}
			name := p.take()
			if p.declared == nil {
				p.declared = map[string]string{}
			}
			prefix := name.text[:name.colon]
			p.declared[prefix] = "" // the lexer must know it before it reads past the IRI
			p.declared[prefix] = p.iriRef()
		default:
			return
		}
	}
}

// namespace returns what a prefix stands for, and whether that is assumed and
// not declared. It returns "" for a prefix that is unknown.
func (p *prefixes) namespace(prefix string) (namespace string, assumed bool) {
	if namespace, ok := p.declared[prefix]; ok {
		return namespace, false
	}
	if namespace, ok := p.given[prefix]; ok {
		return namespace, false
	}
	return cmp.Or(p.stored[prefix], vocab.WellKnown[prefix]), true
}

func (p *prefixes) knows(prefix string) bool {
	namespace, assumed := p.namespace(prefix)
	return !assumed || namespace != ""
}

// inUse returns the prefixes that were declared, given or assumed.
func (p *prefixes) inUse() map[string]string {
	if len(p.given)+len(p.assumed) == 0 {
		return p.declared
	}
	all := map[string]string{}
	maps.Copy(all, p.assumed)
	maps.Copy(all, p.given)
	maps.Copy(all, p.declared)
	return all
}

// undeclared stops at a name whose prefix is unknown. The namespace to suggest may be "".
func (l *lexer) undeclared(name token, namespace string) {
	l.failAt(name, `the prefix "%s:" is not declared; start with PREFIX %[1]s: <%s>`, name.text[:name.colon], cmp.Or(namespace, "IRI"))
}

func (p *parser) prefixedName() string {
	prefix, local := p.tok.text[:p.tok.colon], p.tok.text[p.tok.colon+1:]
	namespace, assumed := p.namespace(prefix)
	if assumed {
		if namespace == "" || p.strict() {
			p.undeclared(p.tok, namespace)
		}
		if p.assumed == nil {
			p.assumed = map[string]string{}
		}
		p.assumed[prefix] = namespace
	}
	p.charge(termBytes + len(namespace))
	p.next()
	// No escape in a local name stands for a backslash.
	return namespace + strings.ReplaceAll(local, `\`, "")
}
