package bulk

import (
	"context"
	"sync"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/base/cache"
	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// blankLabels gives the labels of one document their nodes. There may be more
// labels than fit in memory, so they are numbered by a dictionary of their own
// that lives in a temporary file. Label n is the document's nth new node.
type blankLabels struct {
	options Options
	numbers *dict.Writer // nil until the first label
	blobs   scratchBlobs
	first   ids.ID
	count   uint64
}

func newBlankLabels(o Options) *blankLabels {
	return &blankLabels{options: o, blobs: scratchBlobs{file: scratchFile{options: o, holds: "blank node labels"}, ends: []int64{0}}}
}

// resolve sets out[i] to the node of label i, which it takes from terms if the
// label is new. Nothing else may take nodes from terms during a document.
func (b *blankLabels) resolve(ctx context.Context, terms *dict.Writer, labels *keytab.Table, out []ids.ID) error {
	if len(out) == 0 {
		return nil
	}
	if b.numbers == nil {
		b.numbers = dict.New(&b.blobs, cache.New(b.options.share(labelCacheShare))).Writer()
		b.numbers.LimitFilter(b.options.share(labelFilterShare))
		b.first = terms.NewBlanks(0)
	}
	if err := b.numbers.InternAll(ctx, labels, out); err != nil {
		return err
	}
	before := b.count
	for i, number := range out {
		b.count = max(b.count, number.Payload())
		out[i] = b.first + ids.ID(number.Payload()-1)
	}
	terms.NewBlanks(b.count - before)
	return nil
}

func (b *blankLabels) memory() int64 {
	if b.numbers == nil {
		return 0
	}
	return b.numbers.Memory()
}

func (b *blankLabels) spill(ctx context.Context) error { return b.numbers.Flush(ctx, &b.blobs) }

// scratchBlobs is a dict.Source and dict.Sink that appends to a file.
type scratchBlobs struct {
	file scratchFile
	mu   sync.Mutex
	ends []int64 // blob n lies between ends[n-1] and ends[n]
}

func (s *scratchBlobs) Put(data []byte) (blob.Ref, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	start, err := s.file.Append(data)
	if err != nil {
		return 0, err
	}
	s.ends = append(s.ends, start+int64(len(data)))
	return blob.Ref(len(s.ends) - 1), nil
}

func (s *scratchBlobs) Get(ref blob.Ref) ([]byte, error) {
	s.mu.Lock()
	start, end := s.ends[ref-1], s.ends[ref]
	s.mu.Unlock()
	data := make([]byte, end-start)
	if _, err := s.file.ReadAt(data, start); err != nil {
		return nil, err
	}
	return data, nil
}

// Free does nothing: the whole file goes at the end of the document.
func (s *scratchBlobs) Free(blob.Ref) {}
