package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
)

// loadAll loads each contender's store, unless the workspace holds it, and prints
// the figures.
func (c *contest) loadAll(ctx context.Context) error {
	builds := []build{{"store", c.rdfstore}}
	c.contenders = []contender{&embedded{dir: c.storeDir(), limit: c.limit}, newServed(overHTTP, c.rdfstore, c.storeDir(), c.limit)}
	names := []string{"rdfstore"}
	if c.baseline != "" {
		builds, names = append(builds, build{"baseline", c.baseline}), append(names, "baseline")
		c.contenders = append(c.contenders, newServed(onBaseline, c.baseline, c.path("baseline"), c.limit))
	}
	loads, err := c.loadBuilds(ctx, builds)
	if err != nil {
		return err
	}
	if c.withVirtuoso {
		peer, err := c.loadVirtuoso(ctx, c.limit)
		if err != nil {
			return err
		}
		c.contenders, loads, names = append(c.contenders, peer), append(loads, peer.loaded), append(names, "Virtuoso")
	}
	t := newLoadTable("store", "time against rdfstore's", "size against rdfstore's")
	for i, l := range loads {
		t.add(l.cells(names[i], ratio(l.Time, loads[0].Time), ratio(l.Bytes, loads[0].Bytes))...)
		if l.Triples != loads[0].Triples {
			err = errors.Join(err, fmt.Errorf("%s holds %d triples, and rdfstore %d", names[i], l.Triples, loads[0].Triples))
		}
	}
	t.print(c.out, "Load")
	return err
}

// build is an rdfstore command and the name of its store in the workspace.
type build struct{ store, program string }

// loadBuilds returns each build's load of middle time. The builds take turns, and
// if one has to load they all do, so that their times compare.
func (c *contest) loadBuilds(ctx context.Context, builds []build) ([]loaded, error) {
	var middles []loaded
	for _, b := range builds {
		if l, ok := recall(c.path(b.store + ".json")); ok && !c.reload && exists(c.path(b.store)) {
			middles = append(middles, l)
		}
	}
	if len(middles) == len(builds) {
		return middles, nil
	}
	all := make([][]loaded, len(builds))
	for range c.runs {
		for i, b := range builds {
			if _, err := c.fresh(b.store + ".json"); err != nil {
				return nil, err
			}
			w := c.workspace
			w.rdfstore = b.program
			l, err := w.loadFiles(ctx, b.store, c.data)
			if err != nil {
				return nil, err
			}
			all[i] = append(all[i], l)
		}
	}
	middles = nil
	for i, loads := range all {
		slices.SortFunc(loads, func(a, b loaded) int { return cmp.Compare(a.Time, b.Time) })
		middles = append(middles, loads[(len(loads)-1)/2])
		if err := middles[i].save(c.path(builds[i].store + ".json")); err != nil {
			return nil, err
		}
	}
	return middles, nil
}
