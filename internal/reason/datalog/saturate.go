package datalog

import "slices"

// agenda is the waiting rules that read much of the graph. They are put off until
// the schema has settled and then applied together, because a round that finds
// much rewrites most of the inferred blocks.
type agenda struct {
	chased, joined []*rule
	terms          bool // the graph's terms have yet to be described
}

// saturate runs rounds, from the facts of d, until one finds nothing new.
func (r *run) saturate(d delta, later agenda) {
	for r.alive() {
		d = r.notice(d.and(r.regroup()))
		due := r.admit(&later)
		if d.size == 0 && len(due) == 0 {
			switch {
			case later.terms:
				d = r.describeAll(later.chased)
				later.chased, later.terms = nil, false
				continue
			case len(later.chased) > 0:
				due, later.chased = later.chased, nil
			case len(later.joined) > 0:
				due, later.joined = later.joined, nil
			default:
				return
			}
		}
		activate(due)
		if r.program.followers.any() {
			r.without = &r.program.followers
		}
		r.joins(d)
		r.applyAll(due)
		r.without = nil
		d = r.flush()
	}
}

// notice adds to the program what the facts of d bring to the schema, and returns
// the facts to join. If d is much of the graph there are none: it is quicker to
// apply each join to everything again, from its rarest premise.
func (r *run) notice(d delta) delta {
	schema := specialiser{r.reader, r.program}
	if d.size <= int64(r.tuning.Heavy) || r.table != nil || d.size < r.total()/4 {
		d.each(schema.with)
		schema.lists()
		return d
	}
	for _, rule := range r.program.rules {
		if rule.method != chased && !rule.waiting {
			r.program.enqueue(rule)
		}
	}
	schema.all()
	return deltaOf(nil)
}

// admit returns the fresh rules that are quick to apply, and puts off the others.
func (r *run) admit(later *agenda) []*rule {
	fresh := r.program.fresh
	r.program.fresh = nil
	return slices.DeleteFunc(fresh, func(rule *rule) bool {
		if _, matches := r.rarest(rule); matches <= int64(r.tuning.Heavy) {
			return false
		}
		if rule.method == chased {
			later.chased = append(later.chased, rule)
		} else {
			later.joined = append(later.joined, rule)
		}
		return true
	})
}
