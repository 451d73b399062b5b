package tableau

import (
	"cmp"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// maxParts bounds the classes of values that the data ranges of one element tell apart.
const maxParts = 1 << 14

var errManyParts = &errs.LimitError{Limit: "overlapping data ranges", Max: maxParts, Unit: "regions"}

// cell is some values of a region that an element has for the same roles.
type cell struct {
	region *region
	roles  []dataRole
	count  int64
}

// dataProblem is a set of at-least and at-most restrictions on the data values of one element.
type dataProblem struct {
	e             *engine
	demands, caps []constraint // solve takes what it uses from the n of each cap
	regions       []region
	cells         []cell
}

func (p *dataProblem) solve(e *engine) bool {
	p.e = e
	// The demands with the least freedom go first.
	slices.SortStableFunc(p.demands, func(a, b constraint) int {
		return cmp.Compare(e.valueSets[a.values].size, e.valueSets[b.values].size)
	})
	p.regions, p.cells = e.regionsFor(p.regions[:0], p), p.cells[:0]
	for i := range p.regions {
		p.cells = append(p.cells, cell{region: &p.regions[i], count: p.regions[i].size})
	}
	return p.meet(0)
}

func (p *dataProblem) hasRole(c cell, r dataRole) bool {
	return slices.ContainsFunc(c.roles, func(held dataRole) bool { return p.e.isSubDataRole(held, r) })
}

// meet satisfies the demands from the ith on, or leaves all as it was.
func (p *dataProblem) meet(i int) bool {
	if i == len(p.demands) {
		return true
	}
	demand := p.demands[i]
	missing := demand.n
	var sources []int
	// Values that are in use come first, since they may need no room under a cap.
	for j, c := range slices.Backward(p.cells) {
		switch {
		case c.count == 0 || !p.e.regionWithin(c.region, demand.values):
		case p.hasRole(c, demand.role):
			missing -= c.count
		case !p.e.areExclusive(demand.role, demand.role) &&
			!slices.ContainsFunc(c.roles, func(held dataRole) bool { return p.e.areExclusive(held, demand.role) }):
			sources = append(sources, j)
		}
	}
	return p.draw(i, missing, sources)
}

// draw gives the role of the ith demand to so many more values from the source
// cells, in each way, until the later demands can be met too.
func (p *dataProblem) draw(i int, missing int64, sources []int) bool {
	if missing <= 0 {
		return p.meet(i + 1)
	}
	role := p.demands[i].role
	var elsewhere int64
	for _, j := range sources {
		elsewhere += min(missing, p.room(p.cells[j], role))
	}
	if elsewhere < missing {
		return false
	}
	j, source := sources[0], p.cells[sources[0]]
	most := min(missing, p.room(source, role))
	elsewhere -= most
	for n := most; n > 0 && n+elsewhere >= missing && p.e.tick(); n-- {
		p.spend(source, role, n)
		p.cells[j].count -= n
		p.cells = append(p.cells, cell{source.region, append(slices.Clip(source.roles), role), n})
		if p.draw(i, missing-n, sources[1:]) {
			return true
		}
		p.cells = p.cells[:len(p.cells)-1]
		p.cells[j].count += n
		p.spend(source, role, -n)
	}
	return p.e.tick() && p.draw(i, missing, sources[1:])
}

// newlyCounts reports whether a cap would start to count the values of c if they had a role.
func (p *dataProblem) newlyCounts(limit constraint, c cell, r dataRole) bool {
	return p.e.isSubDataRole(r, limit.role) && !p.hasRole(c, limit.role) && p.e.regionWithin(c.region, limit.values)
}

// room returns how many values of c may get a role.
func (p *dataProblem) room(c cell, r dataRole) int64 {
	room := c.count
	for _, limit := range p.caps {
		if limit.n < room && p.newlyCounts(limit, c, r) {
			room = limit.n
		}
	}
	return room
}

func (p *dataProblem) spend(c cell, r dataRole, n int64) {
	for i, limit := range p.caps {
		if p.newlyCounts(limit, c, r) {
			p.caps[i].n -= n
		}
	}
}
