package dict

import (
	"unsafe"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

// summaries is those of a block of literals. It is made on first use and cached
// apart from the text. A large term's is left unknown.
type summaries [blockTerms]summary.Summary

// Summaries sets out[i] to the summary of column[i]. It reads no text once the
// summaries of a block are cached.
func (v *View) Summaries(column []ids.ID, out []summary.Summary) error {
	s := &v.sequences[literals]
	var current *summaries
	var currentBlock uint64
	for i, id := range column {
		switch n := id.Payload() - 1; {
		case id.Tag() != ids.Literal || n >= s.count:
			out[i] = summary.OfID(id)
		case n >= s.stored.count:
			out[i] = v.kinds.Of(asString(s.tailKey(n + 1)))
		default:
			if current == nil || n/blockTerms != currentBlock {
				var err error
				currentBlock = n / blockTerms
				if current, err = s.stored.summaries(v.common, currentBlock); err != nil {
					return err
				}
			}
			out[i] = current[n%blockTerms]
		}
	}
	return nil
}

// Stretch tells whether the literal id may be of one of the wanted sorts, and up
// to which ID the answer is the same. It reads one page of the directory and no terms.
func (v *View) Stretch(id ids.ID, wanted summary.Contents) (end ids.ID, may bool, _ error) {
	s, n := v.sequences[literals].stored, id.Payload()-1
	if n >= s.count {
		return ids.Literal.Range().Hi, true, nil
	}
	page := s.pages[n/blockTerms/pageBlocks]
	blocks, err := page.load(v.common)
	if err != nil {
		return ids.None, false, err
	}
	rest := blocks[n/blockTerms%pageBlocks : page.length]
	may, n = wanted&^rest[0].lacks != 0, n-n%blockTerms
	for ; len(rest) > 0 && (wanted&^rest[0].lacks != 0) == may; rest = rest[1:] {
		n += blockTerms
	}
	return makeID(literals, min(n, s.count)+1), may, nil
}

func (s *stored) summaries(c *common, i uint64) (*summaries, error) {
	b, err := s.block(c, i)
	if err != nil {
		return nil, err
	}
	if cached := b.summaries.Get(); cached != nil {
		return cached, nil
	}
	t, err := b.terms(c)
	if err != nil {
		return nil, err
	}
	made := new(summaries)
	for row := range blockTerms {
		if key := t.key(row); key != "" {
			made[row] = c.kinds.Of(key)
		}
	}
	return b.summaries.Put(c.cache, made, int64(unsafe.Sizeof(*made))), nil
}
