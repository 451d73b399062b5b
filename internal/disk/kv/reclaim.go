package kv

import (
	"cmp"
	"context"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// Reclamation goes in steps. Each rewrites a few tables, reading at most twice
// limits.table bytes and writing about half of that at most, whatever the size of
// the store. Which tables it takes is a matter of cost alone: any choice is correct.

// policy says when a step is worth its cost.
type policy struct {
	minGarbage int64 // bytes in all tables, before any is rewritten for its garbage
	share      int64 // garbage must also be this fraction of the store
	crowd      int   // this many small tables are merged
	budget     int64 // for settle: how many times limits.table it may read
}

var (
	// With a quarter of the store dead, the worst table is too, so a byte is freed
	// for at most three that are written.
	whileOpen = policy{minGarbage: 4 << 20, share: 4, crowd: 8}
	atClose   = policy{minGarbage: 128 << 10, share: 8, crowd: 8, budget: 8}
	whenFull  = policy{minGarbage: 128 << 10, share: 64, crowd: 8, budget: 4}
)

// chooser picks the inputs of a step, or none, from tables that are by first key.
type chooser func(tables []*tableFile, l limits) []*tableFile

// step rewrites the tables that choose picks, and reports their size.
func (b *Badger) step(choose chooser) (read int64, _ error) {
	b.rewriteMu.Lock()
	defer b.rewriteMu.Unlock()
	_, _, tables := b.parts()
	sound := slices.DeleteFunc(slices.Clone(tables.all), func(t *tableFile) bool { return t.damage.Load() != nil })
	inputs := choose(sound, b.limits)
	if len(inputs) == 0 {
		return 0, nil
	}
	var live int64
	for _, t := range inputs {
		read, live = read+t.size, live+t.live()
	}
	if err := needSpace(b.dir, live); err != nil {
		return 0, b.note(err)
	}
	if err := b.note(b.rewrite(&rewriting{inputs: inputs})); err != nil {
		return read, err
	}
	b.steps.Add(1)
	b.freed.Add(read - live)
	return read, nil
}

// Reclamation counts garbage. Steps and Freed count from when the store was opened.
type Reclamation struct{ Garbage, Steps, Freed int64 }

// Reclamation returns the counts without waiting for a step.
func (b *Badger) Reclamation() Reclamation {
	r := Reclamation{Steps: b.steps.Load(), Freed: b.freed.Load()}
	b.mu.RLock()
	defer b.mu.RUnlock()
	for _, t := range b.tables.all {
		r.Garbage += t.garbage
	}
	return r
}

// settle flushes everything, and then takes the steps that are due, within a budget.
func (b *Badger) settle(p policy) error {
	if err := b.flushAll(); err != nil {
		return err
	}
	for budget := p.budget * b.limits.table; budget > 0; {
		read, err := b.step(p.choose)
		if err != nil {
			b.logger.Warn("cannot reclaim space", "store", b.dir, "error", err)
		}
		if budget -= read; read == 0 || err != nil {
			break
		}
	}
	return nil
}

// Reclaim implements Store.
func (b *Badger) Reclaim(ctx context.Context) error {
	if b.readOnly {
		return errs.ErrReadOnly
	}
	if err := b.flushAll(); err != nil {
		return err
	}
	// The first pass can reveal garbage under unmerged tables, and dropping a value
	// makes garbage of its tombstone. A pass takes no table that is newer than
	// itself, so it ends however fast writers make more.
	for range 3 {
		b.rewriteMu.Lock()
		before := b.nextTable
		b.rewriteMu.Unlock()
		choose := func(tables []*tableFile, l limits) []*tableFile {
			tables = slices.DeleteFunc(tables, func(t *tableFile) bool { return t.id >= before })
			return policy{minGarbage: 1, share: 1 << 62, crowd: 2}.choose(tables, l)
		}
		if err := b.stepUntilDone(ctx, choose); err != nil {
			return err
		}
	}
	return nil
}

// Tidy reclaims what Close would if it had no budget. Unlike Reclaim, it leaves
// garbage that is not worth a rewrite.
func (b *Badger) Tidy(ctx context.Context) error {
	if err := b.flushAll(); err != nil {
		return err
	}
	return b.stepUntilDone(ctx, atClose.choose)
}

func (b *Badger) stepUntilDone(ctx context.Context, choose chooser) error {
	for ctx.Err() == nil {
		if read, err := b.step(choose); read == 0 || err != nil {
			return err
		}
	}
	return context.Cause(ctx)
}

func (t *tableFile) live() int64 { return t.size - t.garbage }

func (t *tableFile) deadShare() float64 { return float64(t.garbage) / float64(t.size) }

// choose is the chooser of p.
func (p policy) choose(tables []*tableFile, l limits) []*tableFile {
	var size, garbage int64
	var byKind [unmerged + 1][]*tableFile
	for _, t := range tables {
		size, garbage = size+t.size, garbage+t.garbage
		byKind[t.kind] = append(byKind[t.kind], t)
	}
	if old := byKind[unmerged]; len(old) > 0 {
		return []*tableFile{slices.MinFunc(old, func(a, b *tableFile) int { return cmp.Compare(a.id, b.id) })}
	}
	if garbage >= p.minGarbage {
		worst := slices.MaxFunc(tables, func(a, b *tableFile) int { return cmp.Compare(a.deadShare(), b.deadShare()) })
		if garbage >= size/p.share || worst.deadShare() > 0.9 { // which is nearly free
			return withNeighbours(worst, byKind[narrow], l)
		}
	}
	slices.SortFunc(byKind[mixed], func(a, b *tableFile) int { return cmp.Compare(a.live(), b.live()) })
	if inputs := crowded(byKind[mixed], p.crowd, l); inputs != nil {
		return inputs
	}
	return crowded(byKind[narrow], p.crowd, l)
}

// withNeighbours adds to a table the next ones that are about as dead, so that
// what is left of them makes one table and need not be merged again.
func withNeighbours(worst *tableFile, narrowTables []*tableFile, l limits) []*tableFile {
	i := slices.Index(narrowTables, worst)
	if i < 0 {
		return []*tableFile{worst}
	}
	end, size, live := i+1, worst.size, worst.live()
	for _, t := range narrowTables[end:] {
		size, live = size+t.size, live+t.live()
		if t.deadShare() < worst.deadShare()*3/4 || size > 2*l.table || live > l.table {
			break
		}
		end++
	}
	return narrowTables[i:end]
}

// crowded returns a run of at least count tables that fit in one. Unless all are
// tiny, none is over half of the run. So an entry's table doubles in size each time
// that it is merged, which can happen only a few times.
func crowded(tables []*tableFile, count int, l limits) (run []*tableFile) {
	for start := 0; start < len(tables) && run == nil; start++ {
		var size, live, largest int64
		for i, t := range tables[start:] {
			size, live, largest = size+t.size, live+t.live(), max(largest, t.live())
			if size > 2*l.table || live > l.table || t.kind == narrow && t.first[0] != tables[start].first[0] {
				break
			}
			if i+1 >= count && (largest <= live/2 || live < l.ownTable/4) {
				run = tables[start : start+i+1]
			}
		}
	}
	return run
}
