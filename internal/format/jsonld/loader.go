package jsonld

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"regexp"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/remote"
	"github.com/rdfstore/rdfstore/internal/term/iri"
)

// maxContexts bounds the contexts that a document loads, and those that one of
// them includes, directly or not.
const maxContexts = 256

const acceptContext = "application/ld+json, application/json;q=0.9, */*;q=0.1"

// loader gives json-gold the contexts that the user has mapped to files or has
// allowed, and no others.
type loader struct {
	ctx    context.Context
	client *remote.Client
	files  map[string]string
	reader *reader
	loaded map[string]*remoteContext
	err    error // the first failure, which json-gold does not always pass on
}

type remoteContext struct {
	value any // of its @context
	size  int // how many contexts it amounts to; 0 while it is being loaded
}

// LoadDocument implements ld.DocumentLoader.
func (l *loader) LoadDocument(shielded string) (*ld.RemoteDocument, error) {
	if l.err == nil {
		l.err = context.Cause(l.ctx)
	}
	var c *remoteContext
	if l.err == nil {
		c, l.err = l.load(l.reader.restoreIRI(shielded))
	}
	if l.err != nil {
		return nil, l.err
	}
	value := c.value
	if definitions, ok := value.(map[string]any); ok {
		value = maps.Clone(definitions) // json-gold writes to what it imports
	}
	return &ld.RemoteDocument{DocumentURL: shielded, Document: map[string]any{"@context": value}}, nil
}

var errTooManyContexts = &errs.LimitError{Limit: "JSON-LD context", Max: maxContexts, Unit: "contexts"}

// load reads a context and those that it includes. It refuses a cycle, on which
// json-gold would overflow the stack.
func (l *loader) load(url string) (*remoteContext, error) {
	if c, ok := l.loaded[url]; ok {
		if c.size == 0 {
			return nil, errs.Invalid(fmt.Errorf("the JSON-LD context %s includes itself", url))
		}
		return c, nil
	}
	if len(l.loaded) == maxContexts {
		return nil, errTooManyContexts
	}
	value, err := l.read(url)
	if err != nil {
		return nil, err
	}
	c, size := &remoteContext{value: value}, 1
	l.loaded[url] = c
	for _, item := range ld.Arrayify(value) {
		if ref, ok := item.(string); ok {
			included, err := l.load(l.reader.restore(ref))
			if err != nil {
				return nil, err
			}
			if size += included.size; size > maxContexts {
				return nil, errTooManyContexts
			}
		}
	}
	c.size = size
	return c, nil
}

func (l *loader) read(url string) (any, error) {
	text, base, err := l.fetch(url)
	if errors.Is(err, remote.ErrNotAllowed) {
		return nil, fmt.Errorf("the JSON-LD context is not fetched: %w; and no local file is given for %s", err, url)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot load the JSON-LD context %s: %w", url, err)
	}
	values, err := l.reader.read(bytes.TrimPrefix(text, []byte("\uFEFF")), &turtle.Options{File: url})
	if err != nil {
		return nil, err
	}
	if len(values) == 1 {
		object, _ := values[0].(map[string]any)
		if value, ok := object["@context"]; ok {
			return absolute(value, l.reader.protect(base)), nil
		}
	}
	return nil, errs.Invalid(fmt.Errorf("%s is not a JSON-LD context: expected an object with the key @context", url))
}

// absolute resolves a context's references to other contexts against its own
// URL, where json-gold would use the document's.
func absolute(context any, base string) any {
	switch c := context.(type) {
	case string:
		return iri.Resolve(base, c)
	case []any:
		for i, item := range c {
			c[i] = absolute(item, base)
		}
	case map[string]any:
		for key, value := range c {
			if _, isDefinition := value.(map[string]any); isDefinition || key == "@context" || key == "@import" {
				c[key] = absolute(value, base)
			}
		}
	}
	return context
}

// fetch returns a context's text, and its URL after any redirects.
func (l *loader) fetch(url string) (text []byte, base string, err error) {
	var body io.ReadCloser
	if path, ok := l.file(url); ok {
		base = url
		body, err = os.Open(path)
	} else {
		body, base, err = l.get(url)
	}
	if err != nil {
		return nil, "", err
	}
	defer body.Close()
	text, err = io.ReadAll(io.LimitReader(body, maxDocument+1))
	return text, base, err
}

// file returns the path that url is mapped to, with or without a final slash.
func (l *loader) file(url string) (string, bool) {
	for _, spelling := range []string{url, url + "/", strings.TrimSuffix(url, "/")} {
		if path, ok := l.files[spelling]; ok {
			return path, true
		}
	}
	return "", false
}

var alternateLink = regexp.MustCompile(`<([^>]*)>[^,<]*(?:rel="?alternate"?[^,<]*type="application/ld\+json"|type="application/ld\+json"[^,<]*rel="?alternate)`)

// get fetches url or, if that is a page which links to its JSON-LD form, the
// target of the link.
func (l *loader) get(url string) (body io.ReadCloser, base string, err error) {
	r, err := l.client.Get(l.ctx, url, acceptContext)
	if err != nil {
		return nil, "", err
	}
	link := alternateLink.FindStringSubmatch(strings.Join(r.Header.Values("Link"), ","))
	if link != nil && !strings.HasSuffix(r.MediaType, "json") {
		r.Body.Close()
		if r, err = l.client.Get(l.ctx, iri.Resolve(r.URL, link[1]), acceptContext); err != nil {
			return nil, "", err
		}
	}
	return r.Body, r.URL, nil
}
