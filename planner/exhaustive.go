package planner

import "github.com/rdfstore/rdfstore/internal/query/plan"

// dpTable is the dynamic program over sets of atoms. It keeps the best-ranked
// subplan for each set and leading sort variable, if that is cheaper than bound.
type dpTable struct {
	bound  float64
	levels [][]candidate // by number of atoms
	places map[dpKey]int
}

type dpKey struct {
	mask   uint64
	sorted plan.Var
}

type candidate struct {
	from *subplan
	move move
}

func (t *dpTable) offer(s *subplan, m *move) {
	if m.cost >= t.bound {
		return
	}
	key, count := dpKey{s.mask, m.sorted[0]}, s.count
	for _, a := range m.atoms() {
		key.mask |= 1 << a.index
		count++
	}
	level := &t.levels[count]
	if i, ok := t.places[key]; !ok {
		t.places[key], *level = len(*level), append(*level, candidate{s, *m})
	} else if old := &(*level)[i]; m.rank() < old.move.rank() {
		*old = candidate{s, *m}
	}
}

// exhaustive returns the cheapest plan, which may be the given one.
func (j *joinSearch) exhaustive(best *subplan) *subplan {
	t := dpTable{bound: best.cost, levels: make([][]candidate, len(j.atoms)+1), places: map[dpKey]int{}}
	states := []*subplan{j.start(j.in)}
	var parts []*subplan // that a bushy plan may join
	for count := 1; count <= len(j.atoms); count++ {
		for _, s := range states {
			j.moves(s, j.atoms, func(m *move) { t.offer(s, m) })
		}
		if count > 2 {
			parts = j.offerBushy(&t, parts, cheapestOfEach(states))
		}
		states = states[:0]
		for i := range t.levels[count] {
			c := &t.levels[count][i]
			states = append(states, j.after(c.from, &c.move, false))
		}
	}
	for _, s := range states {
		if s.cost < best.cost {
			best = s
		}
	}
	return best
}

func cheapestOfEach(states []*subplan) (cheapest []*subplan) {
	places := make(map[uint64]int, len(states))
	for _, s := range states {
		if i, ok := places[s.mask]; !ok {
			places[s.mask], cheapest = len(cheapest), append(cheapest, s)
		} else if s.cost < cheapest[i].cost {
			cheapest[i] = s
		}
	}
	return cheapest
}

// offerBushy offers the hash joins of each new part with each earlier one, for
// as long as that is allowed and cheap beside the plan itself.
func (j *joinSearch) offerBushy(t *dpTable, parts, added []*subplan) []*subplan {
	if !j.in.isUnit() || j.streaming {
		return nil
	}
	for _, s := range added {
		if float64(len(parts)*len(parts))*j.thresholds.SplitCost > t.bound {
			break
		}
		for _, other := range parts {
			probe, build := s, other
			if probe.rows < build.rows {
				probe, build = build, probe
			}
			if m, ok := j.bushyMove(probe, build); ok {
				t.offer(probe, &m)
			}
		}
		parts = append(parts, s)
	}
	return parts
}
