// Package remote makes the outgoing HTTP requests of SERVICE, LOAD and JSON-LD
// contexts. It reaches only the URLs that the user has allowed, and never a
// local file.
package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// ErrFailed reports a server that could not be reached or that refused a request.
var ErrFailed = errors.New("remote request failed")

// AcceptRDF is the Accept header for an RDF document.
const AcceptRDF = "text/turtle, application/n-triples, application/trig, application/n-quads, " +
	"application/rdf+xml;q=0.9, application/ld+json;q=0.8, */*;q=0.1"

const (
	acceptResults  = "application/sparql-results+json, application/sparql-results+xml;q=0.9"
	maxRedirects   = 10
	maxAnswerBytes = 1 << 30
	connectTimeout = 30 * time.Second
	headerTimeout  = 5 * time.Minute
	documentStall  = 30 * time.Second
	answerStall    = time.Minute // an endpoint may have work to do between two rows
)

// Client fetches allowed URLs. It is safe for concurrent use. A nil Client
// allows nothing.
type Client struct {
	allowed []location
	http    http.Client
	// How long a body may send nothing.
	documentStall, answerStall time.Duration
}

// New returns a client for the http and https URLs at or below the prefixes.
// Scheme, host, port and whole path segments are compared. With no prefixes it
// returns nil.
func New(prefixes []string) (*Client, error) {
	if len(prefixes) == 0 {
		return nil, nil
	}
	c := &Client{documentStall: documentStall, answerStall: answerStall}
	for _, prefix := range prefixes {
		l, err := parsePrefix(prefix)
		if err != nil {
			return nil, fmt.Errorf("cannot allow the URL prefix %q: %w", prefix, err)
		}
		c.allowed = append(c.allowed, l)
	}
	c.http = http.Client{CheckRedirect: c.checkRedirect, Transport: &http.Transport{
		Proxy:                 http.ProxyFromEnvironment,
		DialContext:           (&net.Dialer{Timeout: connectTimeout}).DialContext,
		ForceAttemptHTTP2:     true,
		TLSHandshakeTimeout:   connectTimeout,
		ResponseHeaderTimeout: headerTimeout,
		IdleConnTimeout:       connectTimeout,
	}}
	return c, nil
}

// Close drops the connections that c keeps for reuse.
func (c *Client) Close() {
	if c != nil {
		c.http.CloseIdleConnections()
	}
}

func (c *Client) checkRedirect(next *http.Request, via []*http.Request) error {
	if len(via) > maxRedirects {
		return fmt.Errorf("more than %d redirects", maxRedirects)
	}
	if err := c.Check(next.URL.String()); err != nil {
		return err
	}
	// After a 301 or 302 net/http goes on with a GET, which would lose the query.
	if first := via[0]; first.Method != next.Method && next.Response.StatusCode != http.StatusSeeOther {
		body, err := first.GetBody()
		if err != nil {
			return err
		}
		next.Method, next.Body, next.GetBody, next.ContentLength = first.Method, body, first.GetBody, first.ContentLength
		next.Header.Set("Content-Type", first.Header.Get("Content-Type"))
	}
	return nil
}

// Response is a successful answer. The caller closes Body, whose reads fail if
// the server stalls.
type Response struct {
	Body      io.ReadCloser
	URL       string // after redirects: the document's base IRI
	MediaType string // in lower case and without parameters; may be empty
	Charset   string // may be empty
	Header    http.Header
}

// Get fetches a document, asking for the media types in accept.
func (c *Client) Get(ctx context.Context, rawURL, accept string) (*Response, error) {
	return c.do(ctx, http.MethodGet, rawURL, accept, nil)
}

// Query sends a SELECT query to a SPARQL endpoint and asks for JSON or XML
// results. Reading more than 1 GiB of them gives a *errs.LimitError.
func (c *Client) Query(ctx context.Context, endpoint, query string) (*Response, error) {
	form := strings.NewReader(url.Values{"query": {query}}.Encode())
	response, err := c.do(ctx, http.MethodPost, endpoint, acceptResults, form)
	if err != nil {
		return nil, err
	}
	response.Body = &limitedBody{ReadCloser: response.Body, max: maxAnswerBytes}
	return response, nil
}

func (c *Client) do(ctx context.Context, method, rawURL, accept string, form io.Reader) (*Response, error) {
	if err := c.Check(rawURL); err != nil {
		return nil, err
	}
	requestCtx, cancel := context.WithCancelCause(ctx)
	request, err := http.NewRequestWithContext(requestCtx, method, rawURL, form)
	if err != nil {
		cancel(nil)
		return nil, fmt.Errorf("%w: %w", ErrFailed, err)
	}
	request.Header.Set("Accept", accept)
	request.Header.Set("User-Agent", "rdfstore")
	patience := c.documentStall
	if form != nil {
		patience = c.answerStall
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	answer, err := c.http.Do(request)
	if err == nil {
		answer.Body = watch(requestCtx, cancel, answer.Body, patience)
		return accepted(answer)
	}
	cancel(nil)
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case errors.Is(err, ErrNotAllowed):
		return nil, fmt.Errorf("<%s> redirects: %w", rawURL, errors.Unwrap(err))
	}
	return nil, fmt.Errorf("%w: %w", ErrFailed, err)
}

func accepted(answer *http.Response) (*Response, error) {
	final := answer.Request.URL.String()
	if answer.StatusCode/100 != 2 {
		defer func() { _ = answer.Body.Close() }()
		start, _ := io.ReadAll(io.LimitReader(answer.Body, 200)) // only a hint for the message
		return nil, fmt.Errorf("%w: <%s> answered with status %d: %q", ErrFailed, final, answer.StatusCode, strings.TrimSpace(string(start)))
	}
	// Without a usable Content-Type the caller goes by name and content.
	mediaType, params, _ := mime.ParseMediaType(answer.Header.Get("Content-Type"))
	return &Response{Body: answer.Body, URL: final, MediaType: mediaType, Charset: params["charset"], Header: answer.Header}, nil
}
