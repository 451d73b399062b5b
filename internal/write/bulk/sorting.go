package bulk

import (
	"context"
	"slices"
	"sort"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// sorting turns the quads of one buffer into all orders. Only SPO takes a full
// sort. Each other order is a stable sort, by its first position alone, of one
// that has the other positions in the right sequence already.
type sorting[R row] struct {
	ctx     context.Context
	layout  *layout
	consume func(ids.Order, keyStream) error
	spare   [][]R
	err     error // the first; once it is set, every step does nothing
}

// ordered is rows that are sorted in an order.
type ordered[R row] struct {
	order ids.Order
	rows  []R
}

func (s *sorting[R]) run(pages [][][4]code) error {
	spo := s.pack(pages)
	for _, position := range []int{ids.G, ids.O, ids.P, ids.S} {
		spo = s.sortBy(position, spo, true)
	}
	spo = slices.Compact(spo)

	// Two rounds, so that the second can sort in the memory of the first.
	gspo, pso := s.namedGraphs(spo), s.sortBy(ids.P, spo, false)
	s.emit(ordered[R]{ids.SPO, spo}, ordered[R]{ids.PSO, pso}, ordered[R]{ids.GSPO, gspo})
	if s.layout.fields[ids.P].bits > 0 {
		s.spare = append(s.spare, pso)
	}
	osp := s.sortBy(ids.O, spo, true)
	s.emit(ordered[R]{ids.OSP, osp}, ordered[R]{ids.POS, s.sortBy(ids.P, osp, false)})
	return s.err
}

// pack lets go of each page as it is done with it.
func (s *sorting[R]) pack(pages [][][4]code) []R {
	rows := make([]R, (len(pages)-1)*pageQuads+len(pages[len(pages)-1]))
	s.err = parallel.For(s.ctx, len(pages), func(i int) error {
		pack(s.layout, rows[i*pageQuads:], pages[i])
		pages[i] = nil
		return nil
	})
	return rows
}

// sortBy returns rows sorted stably by one position. That is rows itself if the
// position is constant. Otherwise rows is overwritten only if reuse is set.
func (s *sorting[R]) sortBy(position int, rows []R, reuse bool) []R {
	for _, digit := range s.layout.fields[position].digits() {
		if s.err != nil {
			break
		}
		sorted := s.take(len(rows))
		s.err = radixPass(s.ctx, sorted, rows, digit)
		if reuse {
			s.spare = append(s.spare, rows)
		}
		rows, reuse = sorted, true
	}
	return rows
}

func (s *sorting[R]) take(n int) []R {
	if len(s.spare) == 0 {
		return make([]R, n)
	}
	rows := s.spare[len(s.spare)-1]
	s.spare = s.spare[:len(s.spare)-1]
	return rows[:n]
}

// namedGraphs returns the rows of the named graphs in GSPO order.
func (s *sorting[R]) namedGraphs(spo []R) []R {
	rows, f := s.sortBy(ids.G, spo, false), s.layout.fields[ids.G]
	return rows[sort.Search(len(rows), func(i int) bool {
		return s.layout.rankings[ids.G].id(uint32(rows[i][f.word]>>f.shift&f.mask())) != ids.None
	}):]
}

func (s *sorting[R]) emit(orders ...ordered[R]) {
	if s.err != nil {
		return
	}
	// One goroutine each, even on fewer cores: three orders then share two
	// cores evenly, and one computes while another waits for the disk.
	group, ctx := parallel.WithContext(s.ctx)
	for _, o := range orders {
		group.Go(func() error { return s.consume(o.order, unpack(ctx, s.layout, o.order, o.rows)) })
	}
	s.err = group.Wait()
}
