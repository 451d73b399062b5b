package update

import (
	"context"
	"io"
	"os"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/tempfile"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/format/jsonld"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/service"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
)

// maxFetched bounds the documents of one request together, as they are sent.
const maxFetched = 16 << 30

// Fetched holds the documents of a request's LOAD operations in a temporary file.
// Fetching needs no transaction, so a slow server keeps no other writer waiting.
type Fetched struct {
	spool     spool
	contexts  jsonld.Cache // so that reading a document again needs no network
	documents map[*algebra.Load]fetchedDocument
}

// fetchedDocument is a document that is known to parse, or why there is none.
type fetchedDocument struct {
	*input.Document
	err error
}

// HasLoad reports whether u has anything to fetch.
func HasLoad(u *algebra.Update) bool {
	return slices.ContainsFunc(u.Operations, func(op algebra.Operation) bool {
		_, isLoad := op.(*algebra.Load)
		return isLoad
	})
}

// Fetch gets the documents that u loads, in order. The failure of a LOAD is kept
// for that operation's turn, since an earlier operation may fail first. Fetch
// itself fails for what SILENT does not hide: the end of ctx, or a failure of the
// temporary file. The caller closes the result.
func Fetch(ctx context.Context, u *algebra.Update, client service.Client, options bulk.Options) (*Fetched, error) {
	return fetch(ctx, u, client, options, maxFetched)
}

func fetch(ctx context.Context, u *algebra.Update, client service.Client, options bulk.Options, limit int64) (*Fetched, error) {
	file, err := tempfile.Create(options.TempDir)
	if err != nil {
		return nil, err
	}
	f := &Fetched{spool: spool{file: file, limit: limit}, documents: map[*algebra.Load]fetchedDocument{}}
	for _, op := range u.Operations {
		load, isLoad := op.(*algebra.Load)
		if !isLoad {
			continue
		}
		doc, err := f.download(ctx, load, client, options.Memory)
		if ctx.Err() != nil {
			f.spool.err = context.Cause(ctx)
		}
		if f.spool.err != nil {
			f.Close()
			return nil, f.spool.err
		}
		if f.documents[load] = (fetchedDocument{doc, err}); err != nil && !load.Silent {
			break // the request ends there at the latest
		}
	}
	return f, nil
}

// download copies a document to the spool. It then reads it through once, so that
// SILENT can pass over a broken one and leave no part of it.
func (f *Fetched) download(ctx context.Context, op *algebra.Load, client service.Client, memory int64) (_ *input.Document, err error) {
	start := f.spool.size
	defer func() {
		if err != nil {
			f.spool.size = start
		}
	}()
	body, options, err := client.Fetch(ctx, op.Source)
	if err != nil {
		return nil, err
	}
	defer body.Close()
	if _, err := io.Copy(&f.spool, body); err != nil {
		return nil, service.Unusable(ctx, op.Source, err)
	}
	// As 1.1 it takes the syntax of both versions, and all that the first release loaded.
	options.Graph, options.Version = op.Into, "1.1"
	document := func() *input.Document {
		doc := input.Reader(io.NewSectionReader(&f.spool, start, f.spool.size-start), options)
		doc.LimitMemory(memory)
		doc.ShareContexts(&f.contexts)
		return doc
	}
	if err := document().Parse(ctx, discard{}); err != nil {
		return nil, service.Unusable(ctx, op.Source, err)
	}
	return document(), nil
}

// Close removes the documents. f may be nil.
func (f *Fetched) Close() {
	if f != nil {
		_ = f.spool.file.Close() // nothing in it is needed again
	}
}

// spool is a file of limited size that remembers its own failure, which is then
// not blamed on the document.
type spool struct {
	file        *os.File
	size, limit int64
	err         error
}

func (s *spool) Write(p []byte) (int, error) {
	if s.size+int64(len(p)) > s.limit {
		return 0, &errs.LimitError{Limit: "LOAD size", Max: s.limit, Unit: "bytes"}
	}
	n, err := s.file.WriteAt(p, s.size)
	if s.size += int64(n); err != nil {
		s.err = err
	}
	return n, err
}

func (s *spool) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.file.ReadAt(p, offset)
	if err != nil {
		s.err = err
	}
	return n, err
}

type discard struct{}

func (discard) Quad(_, _, _, _ []byte) error { return nil }
