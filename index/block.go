package index

import "github.com/rdfstore/rdfstore/internal/ids"

// Block is a run of sorted keys, decoded into columns of equal length. It is
// shared between goroutines and never changed.
type Block struct {
	Cols [4][]ids.ID

	// The columns before lead are constant, with the values in head.
	lead int
	head [3]ids.ID
}

// finished returns b once its columns are filled in.
func (b *Block) finished() *Block {
	for ; b.lead < len(b.head) && b.Len() > 0 && b.Cols[b.lead][0] == b.Cols[b.lead][b.Len()-1]; b.lead++ {
		b.head[b.lead] = b.Cols[b.lead][0]
	}
	return b
}

// Len returns the number of keys.
func (b *Block) Len() int { return len(b.Cols[0]) }

// Key returns the key in the given row.
func (b *Block) Key(row int) ids.Key {
	return ids.Key{b.Cols[0][row], b.Cols[1][row], b.Cols[2][row], b.Cols[3][row]}
}
