// Package service reads what other servers send for SERVICE and LOAD.
// Package remote decides which may be asked.
package service

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/query/results"
	"github.com/rdfstore/rdfstore/internal/remote"
	"github.com/rdfstore/rdfstore/rdf"
)

// Client reaches the allowed URLs. The zero Client reaches none.
type Client struct {
	http    *remote.Client
	allowed []string
}

// New returns a client for the URLs at or below the prefixes.
func New(prefixes []string) (Client, error) {
	http, err := remote.New(prefixes)
	return Client{http, prefixes}, err
}

// Close drops the connections that c keeps for reuse.
func (c Client) Close() { c.http.Close() }

// Select runs a SELECT query at an endpoint.
func (c Client) Select(ctx context.Context, endpoint, query string) (vars []string, rows [][]rdf.Term, _ error) {
	response, err := c.http.Query(ctx, endpoint, query)
	if err != nil {
		return nil, nil, err
	}
	defer response.Body.Close()
	set, err := results.Read(ctx, response.Body, response.Charset)
	if err == nil && set.IsBoolean {
		err = errors.New("it is a boolean, where rows were asked for")
	}
	if err != nil {
		return nil, nil, Unusable(ctx, endpoint, err)
	}
	return set.Vars, set.Rows, nil
}

// Fetch returns the document at url and how to read it. The caller closes it.
func (c Client) Fetch(ctx context.Context, url string) (io.ReadCloser, input.Options, error) {
	response, err := c.http.Get(ctx, url, remote.AcceptRDF)
	if err != nil {
		return nil, input.Options{}, err
	}
	// Servers often send text/plain or the like; then the name and the content decide.
	format, _ := input.ParseFormat(response.MediaType)
	options := input.Options{Format: format, Name: response.URL, Base: response.URL, AllowRemote: c.allowed}
	if !strings.EqualFold(response.Charset, "utf-8") {
		options.Encoding = response.Charset
	}
	return response.Body, options, nil
}

// Unusable returns the error for an answer that could not be read. It hides a
// *errs.SyntaxError, which callers would take to be about their own text.
func Unusable(ctx context.Context, url string, err error) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if _, limited := errors.AsType[*errs.LimitError](err); limited || errors.Is(err, remote.ErrNotAllowed) {
		return err
	}
	return fmt.Errorf("%w: the answer of <%s> cannot be read: %s", remote.ErrFailed, url, err.Error())
}
