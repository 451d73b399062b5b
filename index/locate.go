package index

import "github.com/rdfstore/rdfstore/internal/ids"

// Run is the rows Lo to Hi of a block.
type Run struct {
	Block  *Block
	Lo, Hi int
}

// Empty reports whether r has no rows.
func (r Run) Empty() bool { return r.Lo == r.Hi }

// Column returns the rows of r in one column.
func (r Run) Column(i int) []ids.ID { return r.Block.Cols[i][r.Lo:r.Hi] }

// LocateGroup is how many prefixes Locate takes at once.
const LocateGroup = 32

// Locate finds the keys that start with the first width columns of each prefix,
// whose other columns must be None. Where they may go on past the end of a
// block it leaves the run's Block nil, and a Cursor has to read them.
//
// One seek in a large tree is a chain of about ten cache misses, each of which
// waits for the last. Locate takes each step for all the prefixes together, so
// that their misses overlap.
func (t *Tree) Locate(prefixes []ids.Key, width int, runs []Run) (err error) {
	var leaves [LocateGroup]*node
	runs = runs[:len(prefixes)]
	var at place
	for i := range prefixes {
		if i == 0 || !at.holds(&prefixes[i]) {
			if at, err = t.leaf(&prefixes[i]); err != nil {
				return err
			}
		}
		leaves[i] = at.leaf
	}
	for i := range runs {
		runs[i].Block = leaves[i].block.Get()
	}
	for i := range runs {
		if runs[i].Block == nil {
			if runs[i].Block, err = t.store.loadBlock(leaves[i]); err != nil {
				return err
			}
		}
		runs[i].Lo, runs[i].Hi = 0, runs[i].Block.Len()
	}
	for column := range width {
		narrow(prefixes, column, runs)
	}
	for i := range runs {
		if runs[i].Hi == runs[i].Block.Len() {
			runs[i].Block = nil
		}
	}
	return nil
}

// narrow cuts each run down to the rows that have its prefix's value in a column.
func narrow(prefixes []ids.Key, column int, runs []Run) {
	// Each search is for the first row not below want, and the first above it.
	type search struct {
		values    []ids.ID
		want      ids.ID
		lo, hi, n int
		run       *Run
	}
	var searches [LocateGroup]search
	count, longest := 0, 0
	for i := range runs {
		r, want := &runs[i], prefixes[i][column]
		if r.Lo == r.Hi || column < r.Block.lead && r.Block.head[column] == want {
			continue
		}
		searches[count] = search{r.Block.Cols[column], want, r.Lo, r.Lo, r.Hi - r.Lo, r}
		count, longest = count+1, max(longest, r.Hi-r.Lo)
	}
	for ; longest > 1; longest -= longest / 2 {
		for i := range searches[:count] {
			s := &searches[i]
			half := s.n / 2
			s.lo += half & -below(s.values[s.lo+half], s.want)
			s.hi += half & -below(s.values[s.hi+half], s.want+1)
			s.n -= half
		}
	}
	for i := range searches[:count] {
		s := &searches[i]
		s.run.Lo, s.run.Hi = s.lo+below(s.values[s.lo], s.want), s.hi+below(s.values[s.hi], s.want+1)
	}
}
