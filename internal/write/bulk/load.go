// Package bulk puts documents into a store in bulk, within a memory budget.
//
// Workers parse chunks of a document and number the terms of each chunk on
// their own. Chunks are then committed in document order: their distinct terms
// get IDs from the dictionary, and their quads go to a Sorter, which at the end
// merges them into the index. All of it happens in the caller's transaction, so
// a load that fails changes nothing.
package bulk

import (
	"cmp"
	"context"
	"runtime"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// Progress tells how far a load is.
type Progress struct {
	Document   string // the one being read
	Bytes      int64  // of all documents, as they are stored, read so far
	TotalBytes int64  // -1 if unknown
	Quads      int64  // read so far
	Indexing   bool   // all is read, and the quads are being sorted and written
}

// Report tells what a load did.
type Report struct {
	Documents int
	Read      int64 // quads, repeated ones included
	Added     int64 // quads that the store did not hold
	Skipped   int64 // invalid statements
}

// Documents adds the quads of docs to the asserted layer. Each document is a
// scope of its own for blank node labels. After an error, txn must be abandoned.
func Documents(ctx context.Context, txn *storage.Txn, docs []*input.Document, o Options) (Report, error) {
	l := newLoader(ctx, txn, docs, o)
	defer l.sorter.Close()
	defer l.hashes.close()
	before, err := asserted(txn)
	if err != nil {
		return Report{}, err
	}
	report := Report{Documents: len(docs)}
	for _, doc := range docs {
		if err := l.read(doc); err != nil {
			return Report{}, err
		}
		report.Skipped += doc.Skipped()
	}
	if err := l.finish(); err != nil {
		return Report{}, err
	}
	after, err := asserted(txn)
	if err != nil {
		return Report{}, err
	}
	report.Read, report.Added = l.progress.Quads, after-before
	return report, nil
}

func asserted(txn *storage.Txn) (int64, error) {
	now, err := txn.Current()
	if err != nil {
		return 0, err
	}
	return now.Layer(storage.Asserted).Len(), nil
}

// loader is the state of one load. Only the chunk being committed touches it.
type loader struct {
	ctx     context.Context
	txn     *storage.Txn
	options Options
	terms   *dict.Writer
	hashes  scratchFile // what terms holds back and has no memory for
	spilled bool        // terms has spilled
	chunks  []*chunk    // kept from one document to the next
	parts   []ids.Parts // kept for its memory

	// Until adding ends, it has the sorter to itself and reads handed.
	adding parallel.Group
	sorter *Sorter
	handed cellQuads

	doc       *input.Document
	labels    *blankLabels
	bytesDone int64 // of the documents before doc
	progress  Progress
}

func newLoader(ctx context.Context, txn *storage.Txn, docs []*input.Document, o Options) *loader {
	l := &loader{ctx: ctx, txn: txn, options: o, terms: txn.Dict(), sorter: NewSorter(ctx, o)}
	l.hashes = scratchFile{options: o, holds: "term hashes"}
	l.terms.LimitFilter(o.share(filterShare))
	for _, doc := range docs {
		if doc.Size() < 0 {
			l.progress.TotalBytes = -1
			break
		}
		l.progress.TotalBytes += doc.Size()
	}
	return l
}

func (l *loader) read(doc *input.Document) error {
	l.doc, l.labels = doc, newBlankLabels(l.options)
	defer l.labels.blobs.file.close()
	defer l.adding.Wait() //nolint:errcheck // for when Progress panics
	inUse := 0
	err := doc.ParseParallel(l.ctx, runtime.GOMAXPROCS(0), func() turtle.Chunk {
		if inUse == len(l.chunks) {
			l.chunks = append(l.chunks, newChunk(l))
		}
		inUse++
		return l.chunks[inUse-1]
	})
	l.bytesDone += doc.BytesRead()
	return cmp.Or(err, l.adding.Wait())
}

// committed is called after each chunk, with the number of its quads.
func (l *loader) committed(quads int) error {
	l.progress.Quads += int64(quads)
	l.progress.Document, l.progress.Bytes = l.doc.Name(), l.bytesDone+l.doc.BytesRead()
	l.report()
	terms, labels := l.terms.Memory(), l.labels.memory()
	switch {
	case terms+labels <= l.options.share(termShare):
		return nil
	case labels > terms:
		return l.labels.spill(l.ctx)
	}
	batch, err := l.txn.Batch()
	if err != nil {
		return err
	}
	l.spilled = true
	return l.terms.Spill(l.ctx, batch, &l.hashes, l.options.share(heldShare))
}

func (l *loader) report() {
	if l.options.Progress != nil {
		l.options.Progress(l.progress)
	}
}

func (l *loader) finish() error {
	l.chunks, l.labels = nil, nil
	l.progress.Indexing = true
	l.report()
	// The commit would flush these terms anyway. Doing so first frees their
	// memory for the sort, and their temporary file.
	if l.spilled || !l.sorter.small() {
		if err := l.txn.FlushTerms(); err != nil {
			return err
		}
	}
	l.hashes.close()
	return l.sorter.MergeInto(l.txn, storage.Asserted)
}
