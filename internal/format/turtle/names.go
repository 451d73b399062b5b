package turtle

import (
	"bytes"
	"fmt"
	"maps"

	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// names is the base and the prefixes in force. Parsers share one, and copy it
// before their first change, so equal pointers mean equal contents.
type names struct {
	base     iri.Base
	prefixes map[string]*prefix
	declared bool // a directive has been seen
}

type prefix struct {
	name string
	key  []byte
}

func newNames(base string) *names {
	n := &names{prefixes: map[string]*prefix{}}
	if base != "" {
		n.base = iri.ParseBase(base)
	}
	return n
}

// editNames returns names that this parser may change.
func (p *parser) editNames() *names {
	if !p.ownsNames {
		p.names = &names{base: p.names.base, prefixes: maps.Clone(p.names.prefixes), declared: true}
		p.ownsNames = true
	}
	clear(p.recent[:])
	return p.names
}

func (p *parser) findPrefix(name []byte) *prefix {
	hash := len(name)
	for _, c := range name {
		hash = hash*7 + int(c)
	}
	slot := &p.recent[hash&(len(p.recent)-1)]
	if *slot == nil || (*slot).name != string(name) {
		*slot = p.names.prefixes[string(name)]
	}
	return *slot
}

// word measures the bare word or prefix at pos, and reports whether a colon
// follows it.
func (p *parser) word() (word []byte, isPrefix bool) {
	end := p.pos + lex.PrefixLen(p.buf[p.pos:])
	return p.buf[p.pos:end], p.at(end) == ':'
}

// isKeyword compares a word with a keyword that may be in any case.
func isKeyword(word []byte, keyword string) bool {
	return len(word) == len(keyword) && bytes.EqualFold(word, []byte(keyword))
}

// iri parses an IRI in either of Turtle's forms.
func (p *parser) iri(expected string) []byte {
	if p.skipSpace() == '<' {
		return p.iriRef()
	}
	if word, isPrefix := p.word(); isPrefix {
		return p.prefixedName(word)
	}
	p.fail(p.pos, expected)
	return nil
}

// prefixedName parses the name at pos, whose prefix has been measured.
func (p *parser) prefixedName(name []byte) []byte {
	namespace := p.findPrefix(name)
	if namespace == nil {
		p.fail(p.pos, fmt.Sprintf("the prefix %.40q is not declared", string(name)+":"))
		return nil
	}
	start := p.pos + len(name) + len(":")
	n, escaped := lex.LocalLen(p.buf[start:])
	p.pos = start + n
	mark := len(p.keys)
	p.keys = append(p.keys, namespace.key...)
	if escaped {
		p.keys = lex.AppendLocal(p.keys, p.buf[start:p.pos])
	} else {
		p.keys = append(p.keys, p.buf[start:p.pos]...)
	}
	return p.keys[mark:]
}

// atDirective parses a directive that starts with '@'.
func (p *parser) atDirective() bool {
	start := p.pos + len("@")
	end := start + lex.LangTagLen(p.buf[start:])
	switch string(p.buf[start:end]) {
	case "prefix":
		p.pos = end
		return p.prefixDirective(true)
	case "base":
		p.pos = end
		return p.baseDirective(true)
	case "version":
		p.pos = end
		return p.versionDirective(true)
	}
	return p.fail(p.pos, "expected @prefix, @base or @version")
}

func (p *parser) prefixDirective(dotted bool) bool {
	p.skipSpace()
	name, isPrefix := p.word()
	if !isPrefix {
		return p.fail(p.pos, "expected a prefix, such as ex:")
	}
	p.pos += len(name) + len(":")
	key, old := p.directiveIRI(dotted), p.findPrefix(name)
	if key == nil {
		p.problem.spoilsPrefix = old
		return false
	}
	if old == nil || !bytes.Equal(old.key, key) {
		declared := &prefix{string(name), bytes.Clone(key)}
		p.editNames().prefixes[declared.name] = declared
		p.onPrefix(declared)
	}
	return true
}

func (p *parser) baseDirective(dotted bool) bool {
	key := p.directiveIRI(dotted)
	if key == nil {
		p.problem.spoilsBase = true
		return false
	}
	if base := iri.ParseBase(string(key[1:])); base != p.names.base || !p.names.declared {
		p.editNames().base = base
	}
	return true
}

// withdraw removes the prefix or base that a bad directive meant to replace.
// Keeping the old one would misread the statements that follow.
func (p *parser) withdraw() {
	if old := p.problem.spoilsPrefix; old != nil {
		delete(p.editNames().prefixes, old.name)
	}
	if p.problem.spoilsBase {
		p.editNames().base = iri.Base{}
	}
}

// directiveIRI parses the rest of a directive.
func (p *parser) directiveIRI(dotted bool) []byte {
	if p.skipSpace() != '<' {
		p.fail(p.pos, "expected an IRI in angle brackets")
		return nil
	}
	key := p.iriRef()
	if len(key) > 1+MaxNamespace {
		p.exceed(NamespaceTooLong())
		return nil
	}
	if key == nil || dotted && !p.expect('.', "expected '.' to end the directive") {
		return nil
	}
	return key
}
