package jsonld

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/jsonread"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/remote"
	"github.com/rdfstore/rdfstore/internal/term/iri"
)

// maxContexts bounds the contexts that a document loads.
const maxContexts = 256

const acceptContext = "application/ld+json, application/json;q=0.9, */*;q=0.1"

// Cache keeps the contexts that were loaded, so that documents which share it, or
// one that is read twice, fetch each once. They must have the same Contexts and
// AllowRemote, and be read one at a time. The zero Cache is empty.
type Cache struct {
	contexts map[string]localContext
	size     int // of their texts
}

// loader gives the contexts that the user has mapped to files or has allowed, and
// no others.
type loader struct {
	ctx    context.Context
	client *remote.Client
	files  map[string]string
	cache  *Cache
	loaded int
}

func newLoader(ctx context.Context, client *remote.Client, o Options) *loader {
	l := &loader{ctx: ctx, client: client, files: o.Contexts, cache: cmp.Or(o.Cache, new(Cache))}
	if l.cache.contexts == nil {
		l.cache.contexts = map[string]localContext{}
	}
	return l
}

// load returns the context at url, which is named at the given place.
func (l *loader) load(at jsonread.Value, url string) (localContext, error) {
	if c, ok := l.cache.contexts[url]; ok {
		return c, nil
	}
	if l.loaded++; l.loaded > maxContexts {
		return localContext{}, located(at, &errs.LimitError{Limit: "JSON-LD context", Max: maxContexts, Unit: "contexts"})
	}
	text, base, err := l.fetch(url)
	switch {
	case errors.Is(err, remote.ErrNotAllowed):
		err = fmt.Errorf("the JSON-LD context is not fetched: %w; and no local file is given for %s", err, url)
	case err != nil:
		err = fmt.Errorf("cannot load the JSON-LD context %s: %w", url, err)
	case l.cache.size+len(text) > maxDocument:
		err = &errs.LimitError{Limit: "JSON-LD context size", Max: maxDocument, Unit: "bytes"}
	}
	if err != nil {
		return localContext{}, located(at, err)
	}
	values, err := jsonread.Parse(l.ctx, text, &turtle.Options{File: url, OnInvalid: func(bad *errs.SyntaxError) error { return bad }})
	if err != nil {
		return localContext{}, err
	}
	if len(values) != 1 || !values[0].Get("@context").Exists() {
		return localContext{}, invalid(at, "invalid remote context", url+" is not an object with the key @context")
	}
	c := localContext{values[0].Get("@context"), base}
	l.cache.contexts[strings.Clone(url)], l.cache.size = c, l.cache.size+len(text)
	return c, nil
}

// fetch returns a context's text, and its URL after any redirects.
func (l *loader) fetch(url string) (text, base string, err error) {
	var body io.ReadCloser
	if path, ok := l.file(url); ok {
		base = url
		body, err = os.Open(path)
	} else {
		body, base, err = l.get(url)
	}
	if err != nil {
		return "", "", err
	}
	defer body.Close()
	text, err = readText(body)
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
