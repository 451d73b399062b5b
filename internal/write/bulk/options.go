package bulk

import "cmp"

// DefaultMemory is the budget of a load that is given none.
const DefaultMemory = 2 << 30

// Options tunes a load. The zero Options is ready to use.
type Options struct {
	// Memory is the budget in bytes. Nothing is allocated until it is needed.
	Memory int64

	// TempDir is where data that outgrows the budget goes. It is best on the
	// store's disk, since the default, the system's folder, may be in memory.
	TempDir string

	// Progress is called after each chunk of input, one call at a time, and
	// once more when indexing begins.
	Progress func(Progress)

	wrapTemp func(tempFile) tempFile // lets tests make temporary files fail
}

// Shares of the budget, in 64ths. What is live at one time is about half of it,
// because Go's collector lets the heap grow to twice that.
const (
	quadShare        = 16
	termShare        = 10 // the newest terms and blank node labels
	heldShare        = 10 // hashes and short keys of the terms that have left memory
	filterShare      = 4
	labelFilterShare = 2
	labelCacheShare  = 1
	mergeShare       = 1 // buffers for reading spilled quads
)

func (o Options) share(sixtyFourths int64) int64 {
	return max(1, cmp.Or(max(o.Memory, 0), DefaultMemory)/64*sixtyFourths)
}
