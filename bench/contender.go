package main

import (
	"context"
	"errors"
	"time"

	"github.com/rdfstore/rdfstore/store"
)

// place is where a comparison runs a query.
type place int

const (
	inOurProcess place = iota
	overHTTP
	onBaseline
	onVirtuoso
	places
)

func (p place) String() string {
	return [places]string{"in-process", "over HTTP", "on the baseline", "on Virtuoso"}[p]
}

// contender answers queries between a start and a stop, and may be started again.
// Stopping it twice does no harm.
type contender interface {
	place() place
	start(ctx context.Context) error
	stop()
	// rows runs a query for its rows, each as by lineOf.
	rows(ctx context.Context, text string) ([]string, time.Duration, error)
	// drain is that of a target.
	drain(ctx context.Context, text string) (int, error)
}

// embedded is the library, on a store that it only reads.
type embedded struct {
	inProcess
	dir   string
	limit time.Duration
}

func (e *embedded) place() place { return inOurProcess }

func (e *embedded) start(context.Context) (err error) {
	e.db, err = store.Open(e.dir, store.ReadOnly())
	return err
}

func (e *embedded) stop() {
	if e.db != nil {
		e.db.Close()
		e.db = nil
	}
}

func (e *embedded) rows(ctx context.Context, text string) ([]string, time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, e.limit)
	defer cancel()
	lines, took, err := e.inProcess.rows(ctx, text)
	if errors.Is(err, context.DeadlineExceeded) {
		err = tooSlow{e.limit}
	}
	return lines, took, err
}

// served is "rdfstore serve".
type served struct {
	endpoint
	at           place
	program, dir string
	server       *daemon
}

func newServed(at place, program, dir string, limit time.Duration) *served {
	return &served{endpoint: endpoint{readTable: readTSV, limit: limit}, at: at, program: program, dir: dir}
}

func (s *served) place() place { return s.at }

func (s *served) start(ctx context.Context) error {
	addresses, err := freeAddresses(1)
	if err != nil {
		return err
	}
	s.address, s.text = addresses[0], "" // the request names the address
	s.server, err = startDaemon(ctx, "", addresses, s.program, "serve", "--db", s.dir, "--addr", s.address, "--timeout", (2 * s.limit).String())
	return err
}

func (s *served) stop() {
	if s.close(); s.server != nil {
		s.server.stop()
	}
}
