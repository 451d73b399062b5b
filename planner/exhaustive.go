package planner

import (
	"slices"

	"github.com/rdfstore/rdfstore/internal/query/plan"
)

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
	t := j.newTable(best.cost)
	builds := j.buildsForInput(best.cost)
	level := []*subplan{j.start(j.in)}
	var parts []*subplan // that a bushy plan may join with each other
	for count := 1; count <= len(j.atoms); count++ {
		if len(builds) > 0 {
			j.offerBuilds(t, cheapestOfEach(level), builds)
		}
		j.offerMoves(t, level, j.atoms)
		if count > 2 {
			parts = j.offerBushy(t, parts, cheapestOfEach(level))
		}
		level = j.level(t, count, level)
	}
	for _, s := range level {
		if s.cost < best.cost {
			best = s
		}
	}
	return best
}

func (j *joinSearch) newTable(bound float64) *dpTable {
	return &dpTable{bound: bound, levels: make([][]candidate, len(j.atoms)+1), places: map[dpKey]int{}}
}

func (j *joinSearch) offerMoves(t *dpTable, level []*subplan, atoms []*atom) {
	for _, s := range level {
		j.moves(s, atoms, func(m *move) { t.offer(s, m) })
	}
}

// level returns the subplans of count atoms, in the memory of room.
func (j *joinSearch) level(t *dpTable, count int, room []*subplan) []*subplan {
	room = room[:0]
	for i := range t.levels[count] {
		c := &t.levels[count][i]
		room = append(room, j.after(c.from, &c.move, false))
	}
	return room
}

// buildsForInput serves a join that starts from earlier rows, as the body of an
// OPTIONAL does. Its own subplans depend on those rows, so none can be a build
// side. This searches again from unit, and returns the joins of two or more
// triples that cost less than bound.
func (j *joinSearch) buildsForInput(bound float64) (builds []*subplan) {
	pairs := float64(int(1) << (2 * len(j.atoms)))
	if j.in.isUnit() || j.streaming || j.in.rows <= j.thresholds.FewRows || pairs*j.thresholds.SplitCost > bound {
		return nil
	}
	if j.builds == nil {
		j.builds = &joinSearch{joinGraph: j.joinGraph, stats: j.stats, thresholds: j.thresholds, memory: j.memory, in: unit()}
	}
	b := j.builds
	b.buildSides = j.buildSides
	triples := slices.DeleteFunc(slices.Clone(j.atoms), func(a *atom) bool { return a.kind != tripleAtom })
	t, level := b.newTable(bound), []*subplan{b.start(b.in)}
	for count := 1; count <= len(triples); count++ {
		b.offerMoves(t, level, triples)
		if level = b.level(t, count, level); count > 1 {
			builds = append(builds, cheapestOfEach(level)...)
		}
	}
	return builds
}

func (j *joinSearch) offerBuilds(t *dpTable, probes, builds []*subplan) {
	for _, probe := range probes {
		for _, build := range builds {
			if m, ok := j.bushyMove(probe, build); ok {
				t.offer(probe, &m)
			}
		}
	}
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
