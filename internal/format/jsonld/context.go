package jsonld

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/jsonread"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// activeContext says what keys and values mean. It does not change once it is made.
type activeContext struct {
	// Terms are kept in layers, so that a small context on top of a large one costs
	// little. A nil term hides one below.
	terms     map[string]*term
	below     *activeContext
	layers    int
	protected int // how many of the terms in force are

	base, vocab         string
	hasVocab            bool
	language, direction string
	previous            *activeContext // what a context that does not propagate gives way to
}

func (c *activeContext) term(name string) *term {
	for ; c != nil; c = c.below {
		if t, ok := c.terms[name]; ok {
			return t
		}
	}
	return nil
}

// setTerm defines a name, or removes its definition if t is nil.
func (c *activeContext) setTerm(name string, t *term) {
	if old := c.term(name); old != nil && old.protected {
		c.protected--
	}
	if c.terms[name] = t; t != nil && t.protected {
		c.protected++
	}
}

// extend returns a copy of c that can take more terms.
func (d *document) extend(c *activeContext) *activeContext {
	const maxLayers = 16
	next := *c
	next.terms, next.below, next.layers = map[string]*term{}, c, c.layers+1
	if next.layers > maxLayers {
		var flatten func(*activeContext)
		flatten = func(layer *activeContext) {
			if layer != nil {
				flatten(layer.below)
				maps.Copy(next.terms, layer.terms)
			}
		}
		flatten(c)
		next.below, next.layers = nil, 0
		d.work += len(next.terms)
	}
	return &next
}

var keywords = []string{
	"@base", "@container", "@context", "@direction", "@graph", "@id", "@import", "@included", "@index", "@json", "@language", "@list",
	"@nest", "@none", "@prefix", "@propagate", "@protected", "@reverse", "@set", "@type", "@value", "@version", "@vocab",
}

func isKeyword(s string) bool { return strings.HasPrefix(s, "@") && slices.Contains(keywords, s) }

// isReserved reports whether s has the form of a keyword without being one. Such
// words are kept for later versions of JSON-LD, and are ignored.
func isReserved(s string) bool {
	if len(s) < 2 || s[0] != '@' {
		return false
	}
	for i := 1; i < len(s); i++ {
		if !lex.IsLetter(s[i]) {
			return false
		}
	}
	return !isKeyword(s)
}

func isBlank(s string) bool    { return strings.HasPrefix(s, "_:") }
func isResource(s string) bool { return iri.IsAbsolute(s) || isBlank(s) }

// compactPrefix splits what could be a compact IRI.
func compactPrefix(s string) (prefix, suffix string, ok bool) {
	prefix, suffix, ok = strings.Cut(s, ":")
	return prefix, suffix, ok && prefix != "" && prefix != "_" && !strings.HasPrefix(suffix, "//")
}

// relativeTo says what a text that is not an IRI is taken against.
type relativeTo uint8

const (
	toVocab relativeTo = 1 << iota // terms, and then @vocab
	toBase
)

// expandIRI returns the IRI, blank node or keyword that s stands for, if any. The
// IRI may be relative or malformed.
func (c *activeContext) expandIRI(s string, to relativeTo) (_ string, ok bool) {
	if isKeyword(s) {
		return s, true
	}
	if isReserved(s) {
		return "", false
	}
	if to&toVocab != 0 {
		if t := c.term(s); t != nil {
			return t.iri, t.iri != ""
		}
	}
	if prefix, suffix, ok := compactPrefix(s); ok {
		if t := c.term(prefix); t != nil && t.isPrefix && t.iri != "" {
			return t.iri + suffix, true
		}
	}
	switch {
	case isResource(s):
	case to&toVocab != 0 && c.hasVocab:
		s = c.vocab + s
	case to&toBase != 0:
		s = iri.Resolve(c.base, s)
	}
	return s, true
}

// localContext is the value of a @context.
type localContext struct {
	value jsonread.Value
	url   string // of the document that holds it
}

// scope is the reason that a context is applied.
type scope uint8

const (
	embedded       scope = iota
	propertyScoped       // it may override protected terms
	typeScoped           // it does not reach nested nodes
)

// application is a context applied to another. The same ones recur throughout a
// document, so their results are kept.
type application struct {
	to    *activeContext
	local jsonread.Value
	scope scope
	// Of a remote context. Its value is then the same wherever its URL is named.
	remote bool
}

func (d *document) remembered(key application, apply func() (*activeContext, error)) (*activeContext, error) {
	const maxRemembered = 1024
	if result, ok := d.applied[key]; ok {
		return result, nil
	}
	result, err := apply()
	if len(d.applied) == maxRemembered {
		clear(d.applied)
	}
	if err == nil {
		d.applied[key] = result
	}
	return result, err
}

// applyScoped applies the context of a term, which may be nil or have none.
func (d *document) applyScoped(c *activeContext, t *term, s scope) (*activeContext, error) {
	if t == nil || !t.context.value.Exists() {
		return c, nil
	}
	return d.remembered(application{to: c, local: t.context.value, scope: s}, func() (*activeContext, error) {
		return processing{document: d, scope: s}.process(c, t.context, s != typeScoped)
	})
}

// processing is one run of the context processing algorithm.
type processing struct {
	*document
	scope    scope
	remotes  []string // the URLs of the contexts that led here
	checking bool     // the result is not used: a scoped context is checked where it is defined
}

// A document may have workAllowance contexts and terms processed, and workRatio
// more for each of its bytes. Scoped contexts could otherwise take exponential time.
const (
	workAllowance = 1 << 21
	workRatio     = 16
)

func (d *document) spend(at jsonread.Value) error {
	if d.work++; d.work > d.maxWork {
		return located(at, &errs.LimitError{Limit: "JSON-LD context processing", Max: int64(d.maxWork), Unit: "terms"})
	}
	return context.Cause(d.ctx)
}

func (p processing) process(c *activeContext, local localContext, propagate bool) (_ *activeContext, err error) {
	if flag := local.value.Get("@propagate"); flag.Kind() == jsonread.Boolean {
		propagate = flag.Text() == "true"
	}
	if !propagate && c.previous == nil {
		marked := *c
		marked.previous, c = c, &marked
	}
	for item := range local.value.Items() {
		if err := p.spend(item); err != nil {
			return nil, err
		}
		switch item.Kind() {
		case jsonread.Null:
			c, err = p.reset(c, item, propagate)
		case jsonread.String:
			c, err = p.include(c, item, iri.Resolve(local.url, item.Text()))
		case jsonread.Object:
			c, err = p.define(c, localContext{item, local.url})
		default:
			err = invalid(item, "invalid local context", "expected an object, a URL or null")
		}
		if err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (p processing) reset(c *activeContext, at jsonread.Value, propagate bool) (*activeContext, error) {
	if c.protected > 0 && p.scope != propertyScoped {
		return nil, invalid(at, "invalid context nullification", "null would remove protected terms")
	}
	fresh := &activeContext{base: p.options.Base}
	if !propagate {
		fresh.previous = c.previous
	}
	return fresh, nil
}

// include applies the context at a URL.
func (p processing) include(c *activeContext, at jsonread.Value, url string) (*activeContext, error) {
	if slices.Contains(p.remotes, url) {
		if p.checking {
			return c, nil // a term's context may be the one that defines the term
		}
		return nil, invalid(at, "context overflow", "the context "+url+" includes itself")
	}
	loaded, err := p.loader.load(at, url)
	if err != nil {
		return nil, err
	}
	p.remotes = append(slices.Clip(p.remotes), url)
	apply := func() (*activeContext, error) { return p.process(c, loaded, true) }
	if p.checking {
		return apply()
	}
	return p.remembered(application{c, loaded.value, p.scope, true}, apply)
}

// define applies a context that is an object.
func (p processing) define(c *activeContext, local localContext) (*activeContext, error) {
	def := definer{processing: p, result: p.extend(c), entries: map[string]*contextEntry{}}
	if at := local.value.Get("@import"); at.Exists() {
		imported, err := p.imported(at, local.url)
		if err != nil {
			return nil, err
		}
		def.add(imported)
	}
	def.add(local)
	if err := def.settings(); err != nil {
		return nil, err
	}
	for _, name := range def.names {
		if err := def.require(name); err != nil {
			return nil, err
		}
	}
	return def.result, nil
}

func (p processing) imported(at jsonread.Value, base string) (localContext, error) {
	if at.Kind() != jsonread.String {
		return localContext{}, invalid(at, "invalid @import value", "expected a URL")
	}
	loaded, err := p.loader.load(at, iri.Resolve(base, at.Text()))
	switch {
	case err != nil:
	case loaded.value.Kind() != jsonread.Object:
		err = invalid(at, "invalid remote context", "a context that is imported must be one object")
	case loaded.value.Get("@import").Exists():
		err = invalid(at, "invalid context entry", "a context that is imported cannot import another")
	}
	return loaded, err
}

// settingKeys are the entries of a context that are not terms, in the order in
// which they apply.
var settingKeys = []string{"@version", "@import", "@base", "@vocab", "@language", "@direction", "@propagate", "@protected"}

func (def *definer) settings() error {
	for _, key := range settingKeys {
		if entry := def.entries[key]; entry != nil {
			entry.state = defined
			if err := def.setting(key, entry.value); err != nil {
				return err
			}
			if c := def.result; max(len(c.base), len(c.vocab)) > turtle.MaxNamespace {
				return located(entry.value, turtle.NamespaceTooLong())
			}
		}
	}
	return nil
}

func (def *definer) setting(key string, v jsonread.Value) (err error) {
	switch c := def.result; key {
	case "@version":
		if v.Kind() != jsonread.Number || string(appendNumber(nil, v.Text())) != "1.1" {
			return invalid(v, "invalid @version value", "expected the number 1.1")
		}
	case "@base":
		if len(def.remotes) == 0 {
			return c.setBase(v)
		}
	case "@vocab":
		return c.setVocab(v)
	case "@language":
		c.language, err = textOrNull(v, "invalid default language")
	case "@direction":
		c.direction, err = direction(v)
	case "@propagate":
		_, err = flag(v, "invalid @propagate value")
	case "@protected":
		def.protect, err = flag(v, "invalid @protected value")
	}
	return err
}

func (c *activeContext) setBase(v jsonread.Value) error {
	text, err := textOrNull(v, "invalid base IRI")
	if err != nil || v.Kind() == jsonread.Null {
		c.base = ""
		return err
	}
	if c.base = iri.Resolve(c.base, text); !iri.IsAbsolute(c.base) {
		return invalid(v, "invalid base IRI", turtle.NoBase)
	}
	return nil
}

func (c *activeContext) setVocab(v jsonread.Value) error {
	text, err := textOrNull(v, "invalid vocab mapping")
	if err != nil || v.Kind() == jsonread.Null {
		c.vocab, c.hasVocab = "", false
		return err
	}
	vocab, ok := c.expandIRI(text, toVocab|toBase)
	switch {
	case !ok || isKeyword(vocab):
		return invalid(v, "invalid vocab mapping", "expected an IRI")
	case !isResource(vocab):
		return invalid(v, "invalid vocab mapping", turtle.NoBase)
	}
	c.vocab, c.hasVocab = vocab, true
	return nil
}

func text(v jsonread.Value, code string) (string, error) {
	if v.Kind() != jsonread.String {
		return "", invalid(v, code, "expected a string")
	}
	return v.Text(), nil
}

func textOrNull(v jsonread.Value, code string) (string, error) {
	if v.Kind() == jsonread.Null {
		return "", nil
	}
	return text(v, code)
}

func flag(v jsonread.Value, code string) (bool, error) {
	if v.Kind() != jsonread.Boolean {
		return false, invalid(v, code, "expected true or false")
	}
	return v.Text() == "true", nil
}

func direction(v jsonread.Value) (string, error) {
	if v.Kind() != jsonread.Null && !v.Is("ltr") && !v.Is("rtl") {
		return "", invalid(v, "invalid base direction", `expected "ltr" or "rtl"`)
	}
	return textOrNull(v, "")
}
