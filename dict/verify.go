package dict

import (
	"context"
	"encoding/binary"
	"fmt"

	"github.com/zeebo/xxh3"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/term/summary"
)

// Verify reads every blob of v past the cache. It checks that each term is well
// formed and has one ID, and that the hash runs list exactly the stored terms.
func (v *View) Verify(ctx context.Context) error {
	for which := range v.sequences {
		s := &v.sequences[which]
		inBlocks, err := v.verifyBlocks(ctx, which)
		if err != nil {
			return err
		}
		inRuns, err := s.stored.verifyRuns(ctx, v.common)
		if err != nil {
			return err
		}
		if inBlocks != inRuns || inBlocks.count != s.stored.count-s.stored.dropped {
			return errs.Corrupt("the dictionary's terms and hashes disagree")
		}
		for n := s.stored.count + 1; n <= s.count; n++ {
			key := s.tailKey(n)
			if err := v.verifyTerm(which, n, key); err != nil {
				return err
			}
			m, err := s.stored.find(v.common, v.hash(key), key)
			if err != nil || m != 0 || s.findInTail(keytab.Hash(key), key) != n {
				return twoIDs(err, key)
			}
		}
	}
	return nil
}

// digest sums up a set of pairs of hash and number, whatever their order.
type digest struct{ count, sum uint64 }

func (d *digest) add(hash, n uint64) {
	var pair [16]byte
	binary.LittleEndian.PutUint64(pair[:], hash)
	binary.LittleEndian.PutUint64(pair[8:], n)
	d.count++
	d.sum += xxh3.Hash(pair[:])
}

func (v *View) verifyBlocks(ctx context.Context, which int) (d digest, err error) {
	err = v.sequences[which].stored.eachBlock(v.common, func(i int, b *block) error {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return b.scan(v.common, func(row int, key string) error {
			n := uint64(i*blockTerms + row + 1)
			d.add(v.hash(asBytes(key)), n)
			if b.lacks&summary.ContentsOf([]string{key}) != 0 {
				return errBadDirectory
			}
			return v.verifyTerm(which, n, asBytes(key))
		})
	})
	return d, err
}

// scan calls visit with every term of b. It reads past the cache.
func (b *block) scan(c *common, visit func(row int, key string) error) error {
	t, err := b.read(c)
	for row := 0; row < blockTerms && err == nil; row++ {
		if key := t.key(row); key != "" {
			err = visit(row, key)
		}
	}
	for i := 0; i < len(b.large) && err == nil; i++ {
		var key string
		if key, err = b.large[i].read(c); err == nil {
			err = visit(b.large[i].row, key)
		}
	}
	return err
}

func (v *View) verifyTerm(which int, n uint64, key []byte) error {
	if _, needsNoText := v.withoutText(key); needsNoText || sequenceOfKey(key) != which {
		return errs.Corrupt(fmt.Sprintf("ID %#x has a term of the wrong kind", uint64(makeID(which, n))))
	}
	if which == triples {
		_, err := decodeParts(makeID(which, n), key)
		return err
	}
	return nil
}

func (s *stored) verifyRuns(ctx context.Context, c *common) (d digest, err error) {
	for i, r := range s.runs {
		err := r.scan(c, func(hash, n uint64) error {
			if d.add(hash, n); d.count%1024 == 0 && ctx.Err() != nil {
				return context.Cause(ctx)
			}
			return s.verifyFirst(c, s.runs[:i+1], hash, n)
		})
		if err != nil {
			return d, err
		}
	}
	return d, nil
}

// verifyFirst checks that no earlier term in runs equals term n. It reads terms
// only where hashes collide.
func (s *stored) verifyFirst(c *common, runs []*run, hash, n uint64) error {
	for _, r := range runs {
		matches, err := r.between(c, hash, hash, nil)
		if err != nil {
			return err
		}
		if matches.len() == 0 || r.number(matches.at(0)) == n {
			continue
		}
		key, err := s.key(c, n)
		if err != nil {
			return err
		}
		if first, err := s.find(c, hash, asBytes(key)); err != nil || first != n {
			return twoIDs(err, asBytes(key))
		}
	}
	return nil
}

// twoIDs returns err, or else the finding that key does not lead to its own ID.
func twoIDs(err error, key []byte) error {
	if err != nil {
		return err
	}
	return errs.Corrupt(fmt.Sprintf("the term %.80q does not have exactly one ID", key))
}
