package index

import "github.com/rdfstore/rdfstore/internal/ids"

// Block is a run of sorted keys, decoded into columns of equal length. It is
// shared between goroutines and never changed.
type Block struct {
	Cols [4][]ids.ID
}

// Len returns the number of keys.
func (b *Block) Len() int { return len(b.Cols[0]) }

// Key returns the key in the given row.
func (b *Block) Key(row int) ids.Key {
	return ids.Key{b.Cols[0][row], b.Cols[1][row], b.Cols[2][row], b.Cols[3][row]}
}
