package dict

import "sync/atomic"

// lineage is a chain of views in which each extends the one before. A view that
// branches off, as the one after an abandoned transaction does, starts a new one.
type lineage struct {
	epoch uint64
	tip   atomic.Uint64 // IDs issued by the last view of the chain
}

var lastEpoch atomic.Uint64

func newLineage(issued uint64) *lineage {
	l := &lineage{epoch: lastEpoch.Add(1)}
	l.tip.Store(issued)
	return l
}

// extend returns the lineage of a view that has issued to IDs, and is made from
// one in l that had issued from.
func (l *lineage) extend(from, to uint64) *lineage {
	if from == to || l.tip.CompareAndSwap(from, to) {
		return l
	}
	return newLineage(to)
}

// Epoch tells versions that agree from those that may not: of two views with
// the same epoch, the one with the greater Len holds every term of the other
// under the same ID.
func (v *View) Epoch() uint64 { return v.lineage.epoch }

func (v *View) issued() uint64 {
	return v.blanks + v.sequences[iris].count + v.sequences[literals].count + v.sequences[triples].count
}
