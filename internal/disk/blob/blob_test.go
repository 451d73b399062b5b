package blob

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
)

func TestBlobsOfEverySize(t *testing.T) {
	s := NewMemory(0)
	batch := s.NewBatch()
	sizes := []int{0, 1, 3000, partSize - 1, partSize, partSize + 1, 2 * partSize, 5*partSize + 7}
	refs, blobs := make([]Ref, len(sizes)), make([][]byte, len(sizes))
	check := func(s *Store, i int) {
		if got, err := s.Get(refs[i]); err != nil || !bytes.Equal(got, blobs[i]) {
			t.Errorf("a blob of %d bytes came back with %d: %v", sizes[i], len(got), err)
		}
	}
	var writers sync.WaitGroup
	for i, size := range sizes {
		writers.Go(func() {
			blobs[i] = make([]byte, size)
			_, _ = rand.NewChaCha8([32]byte{byte(i)}).Read(blobs[i])
			scratch := slices.Clone(blobs[i])
			refs[i], _ = batch.Put(scratch)
			clear(scratch)
			check(s, i)
		})
	}
	writers.Wait()
	if err := batch.Flush(); err != nil {
		t.Fatal(err)
	}

	reopened := NewStore(s.kv, nil, 0)
	for i := range sizes {
		check(reopened, i)
	}
	listed, err := reopened.ListFrom(0)
	if err != nil || !slices.Equal(listed, slices.Sorted(slices.Values(refs))) || reopened.Next() != s.Next() {
		t.Fatalf("listed %v of %v, and would go on from %d: %v", listed, refs, reopened.Next(), err)
	}
	if err := s.Delete(refs); err != nil {
		t.Fatal(err)
	}
	if size, _ := s.kv.Size(); size != 0 {
		t.Fatalf("%d bytes are left", size)
	}
}

func TestLostPartIsCorruption(t *testing.T) {
	for part := range 3 {
		s := NewMemory(0)
		ref, err := s.NewBatch().Put(make([]byte, 2*partSize))
		if err = errors.Join(err, s.kv.Commit([]kv.Op{{Key: ref.key(part)}})); err != nil {
			t.Fatal(err)
		}
		if _, err := s.Get(ref); !errors.Is(err, errs.ErrCorrupt) {
			t.Errorf("without part %d: %v", part, err)
		}
	}
}
