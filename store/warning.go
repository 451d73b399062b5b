package store

import (
	"context"
	"errors"

	"github.com/rdfstore/rdfstore/internal/query/service"
	"github.com/rdfstore/rdfstore/internal/query/warn"
	"github.com/rdfstore/rdfstore/rdf"
)

// A Warning says why a result may not be what was meant. It is never a failure,
// and changes no result.
type Warning struct {
	// Code names the kind of warning, such as "filter-error", and does not change
	// between releases. The manual's page on warnings lists the codes.
	Code string `json:"code"`
	// Message is one line for people: what happened, and what mends it.
	Message string `json:"message"`
}

// String returns the message.
func (w Warning) String() string { return w.Message }

// OnWarning makes a query or an update call fn with each of its warnings, on the
// caller's goroutine. Those that the text alone shows come before any row, and
// from [CheckQuery] and [CheckUpdate] too. The rest come when the rows end or
// are closed, and all of an update's when it is over. Within a [Tx] or a load, fn
// must not write. Without this option nothing is looked for.
func OnWarning(fn func(Warning)) Option { return func(s *settings) { s.onWarning = fn } }

// withServiceAdvice returns the client's Select. If a SERVICE that it refuses is
// another store's extension, allowing it would not help, so the error says what would.
func withServiceAdvice(client service.Client) func(context.Context, string, string) ([]string, [][]rdf.Term, error) {
	return func(ctx context.Context, endpoint, query string) ([]string, [][]rdf.Term, error) {
		vars, rows, err := client.Select(ctx, endpoint, query)
		if errors.Is(err, ErrRemoteDenied) {
			if advice := warn.ForeignService(endpoint); advice != "" {
				err = foreignServiceError(advice)
			}
		}
		return vars, rows, err
	}
}

type foreignServiceError string

func (e foreignServiceError) Error() string { return string(e) }
func (e foreignServiceError) Unwrap() error { return ErrRemoteDenied }
