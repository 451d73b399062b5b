package update

import (
	"context"
	"io"

	"github.com/rdfstore/rdfstore/internal/base/tempfile"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/service"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/rdf"
)

// Load adds documents. into is the graph that their options name, if any; it
// exists afterwards even if they are empty.
func (e *Editor) Load(ctx context.Context, docs []*input.Document, into rdf.Term, options bulk.Options) (bulk.Report, error) {
	report, err := bulk.Documents(ctx, e.txn, docs, options)
	if err != nil || into.IsZero() {
		return report, err
	}
	return report, e.ensure(into)
}

// loadRemote is LOAD. It reads the document through once before it changes
// anything, so that SILENT can pass over a broken one and leave no part of it.
func (e *Editor) loadRemote(ctx context.Context, op *algebra.Load, env Env) error {
	spool, err := tempfile.Create(env.Load.TempDir)
	if err != nil {
		return err
	}
	defer spool.Close()
	options, err := download(ctx, op.Source, env.Remote, spool)
	if err != nil {
		if op.Silent && ctx.Err() == nil {
			return nil
		}
		return err
	}
	if _, err := spool.Seek(0, io.SeekStart); err != nil {
		return err
	}
	options.Graph = op.Into
	_, err = e.Load(ctx, []*input.Document{input.Reader(spool, options)}, op.Into, env.Load)
	return err
}

// download copies the document at url to spool, checking its syntax on the way.
func download(ctx context.Context, url string, client service.Client, spool io.Writer) (input.Options, error) {
	body, options, err := client.Fetch(ctx, url)
	if err != nil {
		return options, err
	}
	defer body.Close()
	if err := input.Reader(io.TeeReader(body, spool), options).Parse(ctx, discard{}); err != nil {
		return options, service.Unusable(ctx, url, err)
	}
	return options, nil
}

type discard struct{}

func (discard) Quad(_, _, _, _ []byte) error { return nil }
