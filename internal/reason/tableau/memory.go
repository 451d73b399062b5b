package tableau

import (
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// What things take on average, in bytes, with their share of tables and of spare capacity.
const (
	conceptBytes = 128
	nodeBytes    = 512
	changeBytes  = 64
	depBytes     = 16
)

// budget is the memory that a Program and its engines share.
type budget struct {
	limit  int64
	used   atomic.Int64
	tables int64 // the part of used that is the Program's tables
}

// charge raises the share that one user holds to bytes. It never lowers it,
// because engines keep their buffers.
func (b *budget) charge(share *int64, bytes int64) error {
	if bytes > *share {
		b.used.Add(bytes - *share)
		*share = bytes
	}
	if b.limit > 0 && b.used.Load() > b.limit {
		return &errs.LimitError{Limit: "reasoner memory", Max: b.limit, Unit: "bytes"}
	}
	return nil
}

func (p *Program) chargeTables() error {
	return p.memory.charge(&p.memory.tables, conceptBytes*int64(len(p.concepts)+len(p.crossings))+depBytes*int64(len(p.links)))
}
