package exec

import (
	"math"
	"math/bits"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// bitmaps is a set of the IDs that the dictionary numbers densely.
type bitmaps [ids.Literal + 1]*roaring.Bitmap

func dense(id ids.ID) bool { return id.Tag() <= ids.Literal && id.Payload() <= math.MaxUint32 }

// add reports whether id, which must be dense, is new.
func (b *bitmaps) add(id ids.ID) bool {
	if b[id.Tag()] == nil {
		b[id.Tag()] = roaring.New()
	}
	return b[id.Tag()].CheckedAdd(uint32(id))
}

func (b *bitmaps) has(id ids.ID) bool {
	return b[id.Tag()] != nil && b[id.Tag()].Contains(uint32(id))
}

// idSet is a hash set of any IDs that is emptied in constant time, as the search of
// a path does for every row.
type idSet struct {
	slots []stampedID
	stamp uint32 // a slot that has another is free
	n     int
}

type stampedID struct {
	id    ids.ID
	stamp uint32
}

func (s *idSet) clear() {
	if s.stamp, s.n = s.stamp+1, 0; s.stamp == 0 {
		*s = idSet{}
	}
}

// slot returns the slot that has id, or else the free one where it belongs.
func (s *idSet) slot(id ids.ID) *stampedID {
	mask := uint64(len(s.slots) - 1)
	for i := uint64(id) * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask); ; i = (i + 1) & mask {
		if slot := &s.slots[i]; slot.stamp != s.stamp || slot.id == id {
			return slot
		}
	}
}

func (s *idSet) has(id ids.ID) bool { return s.n > 0 && s.slot(id).stamp == s.stamp }

// add reports whether id is new.
func (s *idSet) add(id ids.ID) bool {
	if 4*s.n >= 3*len(s.slots) {
		s.grow()
	}
	slot := s.slot(id)
	if slot.stamp == s.stamp {
		return false
	}
	*slot = stampedID{id, s.stamp}
	s.n++
	return true
}

func (s *idSet) grow() {
	const fewest = 32
	old, stamp := s.slots, s.stamp
	s.slots, s.stamp = make([]stampedID, max(fewest, 2*len(old))), 1
	for _, slot := range old {
		if slot.stamp == stamp {
			*s.slot(slot.id) = stampedID{slot.id, s.stamp}
		}
	}
}
