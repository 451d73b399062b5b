package update

import (
	"context"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/rdf"
)

// Load adds documents and their prefixes. into is the graph that their options name, if any; it
// exists afterwards even if they are empty.
func (e *Editor) Load(ctx context.Context, docs []*input.Document, into rdf.Term, options bulk.Options) (bulk.Report, error) {
	for _, doc := range docs {
		doc.LimitMemory(options.Memory)
	}
	report, err := bulk.Documents(ctx, e.txn, docs, options)
	if err != nil {
		return report, err
	}
	if e.rememberPrefixes(docs); into.IsZero() {
		return report, nil
	}
	return report, e.ensure(into)
}

// loadFetched is LOAD.
func (e *Editor) loadFetched(ctx context.Context, op *algebra.Load, env Env) error {
	doc := env.Fetched.documents[op]
	if doc.err != nil {
		if op.Silent {
			return nil
		}
		return doc.err
	}
	_, err := e.Load(ctx, []*input.Document{doc.Document}, op.Into, env.Load)
	return err
}
