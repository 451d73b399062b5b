package input

import (
	"slices"
	"sync"

	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// Prefix is a name, without its colon, for a namespace.
type Prefix struct{ Name, Namespace string }

// maxPrefixes bounds what is kept of a document that declares prefixes without end.
const maxPrefixes = 4096

// Prefixes returns the prefixes that the document has declared so far and that
// Turtle and SPARQL can write, in document order. A name comes once for each
// namespace that it was given. XML's default namespace has the empty name.
// Prefixes may be called during a parse.
func (d *Document) Prefixes() []Prefix {
	d.prefixes.mu.Lock()
	defer d.prefixes.mu.Unlock()
	return slices.Clone(d.prefixes.ordered)
}

func (d *Document) declare(name, namespace string) {
	if d.prefixes.add(name, namespace) && d.options.OnPrefix != nil {
		d.options.OnPrefix(name, namespace)
	}
}

type prefixSet struct {
	mu      sync.Mutex
	ordered []Prefix
	seen    map[Prefix]bool
}

func (s *prefixSet) add(name, namespace string) (added bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	p := Prefix{name, namespace}
	if s.seen[p] || len(s.ordered) == maxPrefixes || lex.PrefixLen(name) < len(name) || iri.Check(namespace) != nil {
		return false
	}
	if s.seen == nil {
		s.seen = map[Prefix]bool{}
	}
	s.ordered, s.seen[p] = append(s.ordered, p), true
	return true
}
