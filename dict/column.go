package dict

import (
	"runtime"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// ColumnGroup is how many IDs CachedTerms takes at once.
const ColumnGroup = 64

// CachedTerms sets dst[i*stride] to the term of column[i] wherever that is in a
// block that is decoded already, and leaves the rest to Term.
func (v *View) CachedTerms(column []ids.ID, dst []rdf.Term, stride int) {
	var keys [ColumnGroup]string
	v.cachedKeys(column, &keys)
	for i, key := range keys[:len(column)] {
		switch {
		case key == "":
		case key[0] == termkey.IRI:
			dst[i*stride] = rdf.IRI(key[1:])
		case key[0] == termkey.String:
			dst[i*stride] = rdf.String(key[1:])
		default:
			dst[i*stride] = termkey.Term(key)
		}
	}
}

// CachedKeys sets keys[i] to the key of column[i] if that is in a block that is
// decoded already, and otherwise to "".
func (v *View) CachedKeys(column []ids.ID, keys *[ColumnGroup]string) {
	clear(keys[:len(column)])
	v.cachedKeys(column, keys)
}

// Prefetch brings terms into the processor's cache, for calls of Term to come.
func (v *View) Prefetch(column []ids.ID) {
	for group := range slices.Chunk(column, ColumnGroup) {
		v.cachedKeys(group, new([ColumnGroup]string))
	}
}

// cachedKeys finds the keys that are in decoded blocks. Finding one is a chain
// of cache misses; taking each link for all before the next lets those overlap.
func (v *View) cachedKeys(column []ids.ID, keys *[ColumnGroup]string) {
	var blocks [ColumnGroup]*terms
	for i, id := range column {
		if tag := id.Tag(); tag == ids.IRI || tag == ids.Literal {
			if s, n := v.sequences[sequenceOfTag(tag)].stored, id.Payload()-1; n < s.count {
				blocks[i] = s.cachedBlock(n / blockTerms)
			}
		}
	}
	for i, id := range column {
		if blocks[i] != nil {
			keys[i] = blocks[i].key(int((id.Payload() - 1) % blockTerms))
		}
	}
	var sum byte
	for _, key := range keys[:len(column)] {
		if key != "" {
			sum += key[0] + key[len(key)-1]
		}
	}
	runtime.KeepAlive(sum)
}
