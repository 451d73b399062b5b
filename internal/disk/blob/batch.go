package blob

import (
	"sync"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
)

// Batch writes the blobs of one change, and notes those that the change makes
// obsolete. It is safe for concurrent use. It keeps its first error.
type Batch struct {
	store *Store

	mu      sync.Mutex
	buffer  buffer
	written []Ref
	freed   []Ref
	err     error

	// One full buffer is written in the background while the next one fills.
	inFlight chan error
}

type buffer struct {
	ops   []kv.Op
	refs  []Ref // the blobs whose last part is in ops
	bytes int
}

// NewBatch starts a batch.
func (s *Store) NewBatch() *Batch { return &Batch{store: s} }

// Put stores a copy of data. The Store can Get it at once.
func (b *Batch) Put(data []byte) (Ref, error) {
	ref := Ref(b.store.next.Add(2) - 2)
	if len(data) >= partSize {
		ref |= 1
	}
	ops := make([]kv.Op, len(data)/partSize+1)
	for i := range ops {
		part := data[i*partSize : min(len(data), (i+1)*partSize)]
		ops[i] = kv.Checked(ref.key(i), append(make([]byte, 0, len(part)+kv.ChecksumSize), part...))
	}
	b.store.made.Add(int64(len(data)))
	b.mu.Lock()
	defer b.mu.Unlock()
	b.written = append(b.written, ref)
	for _, op := range ops {
		size := len(op.Key) + len(op.Value)
		if b.buffer.bytes+size > kv.MaxBatchBytes || len(b.buffer.ops) == kv.MaxBatchOps {
			b.send()
		}
		if b.err != nil {
			return ref, b.err
		}
		b.buffer.ops = append(b.buffer.ops, op)
		b.buffer.bytes += size
	}
	if ref.inParts() {
		return ref, b.flush() // cheaper than keeping a second, whole copy for Get
	}
	b.buffer.refs = append(b.buffer.refs, ref)
	b.store.pending.Store(ref, ops[0].Value[:len(data):len(data)])
	return ref, nil
}

// Free notes that a blob, of this batch or an earlier one, is not part of the
// new state. It is deleted once the change has committed and no snapshot can
// read it.
func (b *Batch) Free(ref Ref) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.freed = append(b.freed, ref)
}

// Flush writes out what is buffered. The next kv Sync makes it durable.
func (b *Batch) Flush() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.flush()
}

// Freed returns what was passed to Free.
func (b *Batch) Freed() []Ref {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.freed[:len(b.freed):len(b.freed)]
}

// Unfree takes back, for the caller to delete, the Refs from first on among
// those that were freed after the earliest skip.
func (b *Batch) Unfree(skip int, first Ref) (refs []Ref) {
	b.mu.Lock()
	defer b.mu.Unlock()
	kept := b.freed[:skip:skip]
	for _, ref := range b.freed[skip:] {
		if ref >= first {
			refs = append(refs, ref)
		} else {
			kept = append(kept, ref)
		}
	}
	b.freed = kept
	return refs
}

// Abandon ends a batch that will not commit, and returns its blobs for deletion.
func (b *Batch) Abandon() []Ref {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.wait()
	for _, ref := range b.written {
		b.store.pending.Delete(ref)
	}
	b.buffer = buffer{}
	return b.written
}

func (b *Batch) flush() error {
	b.send()
	b.wait()
	return b.err
}

func (b *Batch) send() {
	if b.wait(); b.err != nil || len(b.buffer.ops) == 0 {
		return
	}
	full, done := b.buffer, make(chan error, 1)
	b.buffer, b.inFlight = buffer{}, done
	go func() {
		err := parallel.Protect(func() error { return b.store.kv.Write(full.ops) })
		if err == nil {
			for _, ref := range full.refs {
				b.store.pending.Delete(ref)
			}
		}
		done <- err
	}()
}

func (b *Batch) wait() {
	if b.inFlight != nil {
		b.err, b.inFlight = <-b.inFlight, nil
	}
}
