package dict

import (
	"errors"
	"fmt"
	"sync"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/cache"
	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// testBlobs is a Source and Sink without checksums that keeps accounts.
type testBlobs struct {
	mu            sync.Mutex
	data          [][]byte
	live          map[blob.Ref]bool // put and not freed
	gets, written int
	err           error // fails every Get and Put
}

var errInjected = errors.New("injected failure")

func (b *testBlobs) Put(data []byte) (blob.Ref, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.data, b.written = append(b.data, data), b.written+len(data)
	b.live[blob.Ref(len(b.data))] = true
	return blob.Ref(len(b.data)), b.err
}

func (b *testBlobs) Free(ref blob.Ref) {
	b.mu.Lock()
	defer b.mu.Unlock()
	delete(b.live, ref)
}

func (b *testBlobs) Get(ref blob.Ref) ([]byte, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.gets++; b.err != nil || ref < 1 || ref > blob.Ref(len(b.data)) {
		return nil, errInjected
	}
	return b.data[ref-1], nil
}

// testScratch is a Scratch in memory that counts its reads.
type testScratch struct {
	mu    sync.Mutex
	data  []byte
	reads int
}

func (s *testScratch) Append(data []byte) (int64, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.data = append(s.data, data...)
	return int64(len(s.data) - len(data)), nil
}

func (s *testScratch) ReadAt(data []byte, offset int64) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reads++
	return copy(data, s.data[offset:]), nil
}

func newTestDict(cacheBytes int64) (*View, *testBlobs) {
	blobs := &testBlobs{live: map[blob.Ref]bool{}}
	return newView(blobs, cache.New(cacheBytes), 42), blobs
}

// must panics on an error, which fails the test with the place in its stack.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func iriKey(n int) []byte { return fmt.Appendf(nil, "<http://example.org/things/item%d", n) }

func tableOf(keys ...[]byte) *keytab.Table {
	table := new(keytab.Table)
	for _, key := range keys {
		if hash := keytab.Hash(key); table.Find(hash, key) < 0 {
			table.Add(hash, key)
		}
	}
	return table
}

// withIRIs returns a flushed dictionary in which iriKey(n) has ID n, from 1 to count.
func withIRIs(t testing.TB, count int) (*View, *testBlobs) {
	v, blobs := newTestDict(1 << 30)
	w := v.Writer()
	for n := 1; n <= count; n++ {
		if id := must(w.Intern(iriKey(n))); id != ids.ID(n) {
			t.Fatalf("IRI %d got ID %d", n, id)
		}
	}
	return must(w.View().Flush(t.Context(), blobs)), blobs
}
