package tableau

import (
	"encoding/binary"
	"slices"

	"github.com/rdfstore/rdfstore/internal/reason/datarange"
)

// Data properties have no inverses, so data values need no nodes: whether an
// element can have the values that its label demands is a question about that
// label alone. The data ranges in it cut the values into regions whose members
// are interchangeable, and a solution says how many values of each region have
// which properties.

// constraint is a data restriction in a label.
type constraint struct {
	role   dataRole
	values valueSet
	n      int64
	dep    dep
}

// part is a set of values that lies inside or outside each of some sets.
type part struct {
	set    *datarange.Set
	size   int64
	inside []bool
}

// partition cuts all values into parts, none of them empty, by some sets.
func partition(sets []*datarange.Set) ([]part, error) {
	parts := []part{{set: datarange.All(), size: datarange.Many}}
	for _, cutter := range sets {
		var finer []part
		for _, whole := range parts {
			for side, cut := range []func(*datarange.Set) (*datarange.Set, error){whole.set.Intersect, whole.set.Without} {
				set, err := cut(cutter)
				if err != nil {
					return nil, err
				}
				size, err := set.Size()
				if err != nil {
					return nil, err
				}
				if size > 0 {
					finer = append(finer, part{set, size, append(slices.Clone(whole.inside), side == 0)})
				}
			}
		}
		if parts = finer; len(parts) > maxParts {
			return nil, errManyParts
		}
	}
	return parts, nil
}

// region is a single value that a constraint names, or a part without those values.
type region struct {
	single  valueSet // allValues if it is a part
	part    *part
	cutters []valueSet // of the part
	singles []valueSet // that are left out of the part
	size    int64
}

type dataState struct {
	partitions map[string][]part
	// The rest is scratch.
	demands, caps []constraint
	component     []int
	problem       dataProblem
}

func (e *engine) regionWithin(r *region, values valueSet) bool {
	switch {
	case values == allValues || values == r.single:
		return true
	case e.valueSets[values].set == nil:
		return false
	case r.part == nil:
		return e.valueSets[values].contains(e.valueSets[r.single].value)
	}
	return r.part.inside[slices.Index(r.cutters, values)]
}

// members returns up to n values of a region.
func (e *engine) members(r *region, n int) []datarange.Value {
	if r.part == nil {
		return []datarange.Value{e.valueSets[r.single].value}
	}
	values, err := r.part.set.Sample(n + len(r.singles))
	e.fail(err)
	values = slices.DeleteFunc(values, func(v datarange.Value) bool {
		return slices.ContainsFunc(r.singles, func(s valueSet) bool { return e.valueSets[s].value == v })
	})
	return values[:min(n, len(values))]
}

// regionsFor appends the regions that the demands of a problem can draw on.
func (e *engine) regionsFor(regions []region, p *dataProblem) []region {
	var singles, cutters []valueSet
	onlySingles := !slices.ContainsFunc(p.demands, func(c constraint) bool { return e.valueSets[c.values].set != nil })
	if onlySingles && len(p.demands) == 1 {
		return append(regions, region{single: p.demands[0].values, size: 1})
	}
	for i, c := range slices.Concat(p.demands, p.caps) {
		switch {
		case onlySingles && i >= len(p.demands), c.values == allValues:
		case e.valueSets[c.values].set == nil:
			singles = append(singles, c.values)
		default:
			cutters = append(cutters, c.values)
		}
	}
	slices.Sort(singles)
	slices.Sort(cutters)
	singles, cutters = slices.Compact(singles), slices.Compact(cutters)
	if !onlySingles {
		parts := e.partitionBy(cutters)
		for i := range parts {
			r := region{part: &parts[i], cutters: cutters, size: parts[i].size}
			for _, s := range singles {
				if r.part.set.Contains(e.valueSets[s].value) {
					r.singles, r.size = append(r.singles, s), r.size-1
				}
			}
			regions = append(regions, r)
		}
	}
	for _, s := range singles {
		regions = append(regions, region{single: s, size: 1})
	}
	return regions
}

func (e *engine) partitionBy(cutters []valueSet) []part {
	var key []byte
	for _, c := range cutters {
		key = binary.AppendUvarint(key, uint64(c))
	}
	if parts, ok := e.partitions[string(key)]; ok {
		return parts
	}
	var sets []*datarange.Set
	for _, c := range cutters {
		sets = append(sets, e.valueSets[c].set)
	}
	parts, err := partition(sets)
	if e.fail(err); err == nil {
		if e.partitions == nil || len(e.partitions) > maxParts {
			e.partitions = map[string][]part{}
		}
		e.partitions[string(key)] = parts
	}
	return parts
}

func (e *engine) checkData(x *node) {
	if slices.ContainsFunc(x.lists[dataFacts], func(f fact) bool {
		k := &e.concepts[f.concept]
		return k.kind == dataAtMost || len(e.dataRoles[k.role].excludes) > 0
	}) {
		e.solveData(x, nil)
	}
}

// solveData finds data values for x, or a clash. It hands each group of values
// to found, which may be nil, and must not keep it.
func (e *engine) solveData(x *node, found func(cell)) {
	e.demands, e.caps = e.demands[:0], e.caps[:0]
	for _, f := range x.lists[dataFacts] {
		k := &e.concepts[f.concept]
		if c := (constraint{k.role, valueSet(k.filler), int64(k.n), f.dep}); k.kind == dataAtLeast {
			e.demands = append(e.demands, c)
		} else {
			e.caps = append(e.caps, c)
		}
	}
	if found == nil {
		e.findComponents()
	} else { // as one problem, so that a value serves all the demands that it can
		e.component = grown(e.component[:0], len(e.demands))
	}
	p := &e.problem
	for first := range e.demands {
		if e.componentOf(first) != first {
			continue
		}
		p.demands, p.caps = p.demands[:0], p.caps[:0]
		for i := first; i < len(e.demands); i++ {
			if e.componentOf(i) == first {
				p.demands = append(p.demands, e.demands[i])
			}
		}
		for _, limit := range e.caps {
			if slices.ContainsFunc(p.demands, func(c constraint) bool { return e.isSubDataRole(c.role, limit.role) }) {
				p.caps = append(p.caps, limit)
			}
		}
		if !p.solve(e) {
			var d dep
			for _, c := range slices.Concat(p.demands, p.caps) {
				d = e.join(d, c.dep)
			}
			e.clash(d)
			return
		}
		for _, c := range p.cells {
			if found != nil && c.count > 0 && len(c.roles) > 0 {
				found(c)
			}
		}
	}
}

// findComponents groups the demands that compete: for the room under a cap, or
// for values that they may not share.
func (e *engine) findComponents() {
	e.component = e.component[:0]
	for i := range e.demands {
		e.component = append(e.component, i)
	}
	unite := func(i, j int) {
		i, j = e.componentOf(i), e.componentOf(j)
		e.component[max(i, j)] = min(i, j)
	}
	for _, limit := range e.caps {
		first := -1
		for i, c := range e.demands {
			if limit.n > 0 && e.isSubDataRole(c.role, limit.role) {
				if first < 0 {
					first = i
				}
				unite(first, i)
			}
		}
	}
	for i, c := range e.demands {
		for j := 0; j < len(e.demands) && len(e.dataRoles[c.role].excludes) > 0; j++ {
			if e.areExclusive(c.role, e.demands[j].role) {
				unite(i, j)
			}
		}
	}
}

func (e *engine) componentOf(i int) int {
	for e.component[i] != i {
		i = e.component[i]
	}
	return i
}
