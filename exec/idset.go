package exec

import (
	"math"
	"slices"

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

// idSet is a set of any IDs. The first few stay in a list, since most searches
// of a path end before a bitmap would have paid for itself.
type idSet struct {
	few    []ids.ID
	dense  bitmaps
	sparse map[ids.ID]struct{}
}

const fewIDs = 24

func (s *idSet) clear() { *s = idSet{few: s.few[:0]} }

func (s *idSet) has(id ids.ID) bool {
	if slices.Contains(s.few, id) {
		return true
	}
	if dense(id) {
		return s.dense.has(id)
	}
	_, ok := s.sparse[id]
	return ok
}

// add reports whether id is new.
func (s *idSet) add(id ids.ID) bool {
	if s.dense == (bitmaps{}) && s.sparse == nil {
		if slices.Contains(s.few, id) {
			return false
		}
		if s.few = append(s.few, id); len(s.few) > fewIDs {
			for _, id := range s.few {
				s.addMany(id)
			}
			s.few = s.few[:0]
		}
		return true
	}
	return s.addMany(id)
}

func (s *idSet) addMany(id ids.ID) bool {
	if dense(id) {
		return s.dense.add(id)
	}
	if s.sparse == nil {
		s.sparse = map[ids.ID]struct{}{}
	}
	before := len(s.sparse)
	s.sparse[id] = struct{}{}
	return len(s.sparse) > before
}
