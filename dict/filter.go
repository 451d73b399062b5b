package dict

import "math/bits"

// filterBitsPerTerm is the least that a filter has while its limit allows. It
// then passes about one absent term in 200.
const filterBitsPerTerm = 16

// filter is a Bloom filter of term hashes. All bits of a hash are in one word,
// so a test is one cache miss, and words are in order of hash, so filling it
// from a run is sequential.
type filter []uint64

func (f filter) word(hash uint64) *uint64 {
	i, _ := bits.Mul64(hash<<(64-hashBits), uint64(len(f)))
	return &f[i]
}

func filterMask(hash uint64) uint64 {
	h := hash * 0x9e3779b97f4a7c15
	return 1<<(h>>58) | 1<<(h>>52&63) | 1<<(h>>46&63) | 1<<(h>>40&63) | 1<<(h>>34&63)
}

func (f filter) add(hash uint64) { *f.word(hash) |= filterMask(hash) }

func (f filter) addRun(c *common, r *run) error {
	return r.scan(c, func(hash, _ uint64) error { f.add(hash); return nil })
}

// has reports false only if hash was not added. The nil filter rules out nothing.
func (f filter) has(hash uint64) bool {
	if f == nil {
		return true
	}
	mask := filterMask(hash)
	return *f.word(hash)&mask == mask
}
