package exec_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// The model's terms are numbers from 1, written as IRIs of one length so that
// they sort alike. The first few are also the predicates.
const (
	modelNodes, modelPredicates = 2500, 4
	modelPrefix, modelBase      = "http://example.org/n", 10_000
	maxSolutions                = 25_000
)

// triple is a triple or a pattern, in which -1 is the first variable.
type triple [3]int

func (t triple) String() (text string) {
	for _, n := range t {
		if n < 0 {
			text += fmt.Sprintf("?v%d ", -n-1)
		} else {
			text += fmt.Sprintf(":n%d ", modelBase+n)
		}
	}
	return text + ". "
}

// solution holds a term for each variable, or 0.
type solution [8]int

func compareSolutions(a, b solution) int { return slices.Compare(a[:], b[:]) }

// model lists the triples that match each pattern, in which 0 matches anything.
type model map[triple][]triple

func newModel(triples []triple) model {
	m := model{}
	for _, t := range triples {
		for mask := range 8 {
			key := triple{t[0] * (mask & 1), t[1] * (mask >> 1 & 1), t[2] * (mask >> 2)}
			m[key] = append(m[key], t)
		}
	}
	return m
}

// extend appends the solutions of a pattern that are compatible with s.
func (m model) extend(dst []solution, s solution, pattern triple) []solution {
	key := pattern
	for i, n := range pattern {
		if n < 0 {
			key[i] = s[-n-1]
		}
	}
matches:
	for _, t := range m[key] {
		next := s
		for i, n := range pattern {
			if n < 0 {
				if next[-n-1] != 0 && next[-n-1] != t[i] {
					continue matches
				}
				next[-n-1] = t[i]
			}
		}
		dst = append(dst, next)
	}
	return dst
}

// join returns the solutions after one more clause, or none if they are too many.
func (m model) join(left []solution, keyword string, pattern triple) (out []solution) {
	work := 0
	for _, s := range left {
		before := len(out)
		out = m.extend(out, s, pattern)
		matches := len(out) - before
		switch {
		case keyword == "FILTER EXISTS" && matches > 0:
			out = append(out[:before], s)
		case keyword == "FILTER NOT EXISTS" && matches > 0:
			out = out[:before]
		case (keyword == "FILTER NOT EXISTS" || keyword == "OPTIONAL") && matches == 0:
			out = append(out, s)
		}
		if work += matches; work > maxSolutions {
			return nil
		}
	}
	return out
}

// randomWhere returns a connected pattern that has solutions, and how many
// variables it has.
func (m model) randomWhere(r *rand.Rand) (where string, all []solution, vars int) {
	all, vars = []solution{{}}, 1
	for clauses, tries := 1+r.IntN(5), 0; clauses > 0 && tries < 20 && vars < len(solution{})-1; tries++ {
		pattern, used := triple{-1 - r.IntN(vars), 1 + r.IntN(modelPredicates), -1 - r.IntN(vars)}, vars
		if choice := r.IntN(8); choice < 5 || where == "" {
			used++
			pattern[2] = -used
		} else if choice == 5 {
			pattern[2] = 1 + r.IntN(2)
		}
		if r.IntN(8) == 0 {
			used++
			pattern[1] = -used
		}
		if r.IntN(2) == 0 {
			pattern[0], pattern[2] = pattern[2], pattern[0]
		}
		keyword, clause := "", pattern.String()
		if clauses == 1 && where != "" && r.IntN(3) == 0 {
			keyword = []string{"OPTIONAL", "FILTER EXISTS", "FILTER NOT EXISTS"}[r.IntN(3)]
			clause = keyword + " { " + clause + "}"
		}
		if next := m.join(all, keyword, pattern); len(next) > 0 {
			where, all, vars, clauses = where+clause, next, used, clauses-1
		}
	}
	return "{ " + where + " }", all, vars
}

// commonNeighbours is like randomWhere, for a pattern that intersects the long
// lists of the two hubs. Chance would seldom come up with one.
func (m model) commonNeighbours(r *rand.Rand) (where string, all []solution, vars int) {
	patterns := []triple{{-1, 1, 1}, {-1, 1, 2}, {1, 2, -1}, {2, 2, -1}}
	all = []solution{{}}
	for _, i := range r.Perm(len(patterns))[:3+r.IntN(2)] {
		where, all = where+patterns[i].String(), m.join(all, "", patterns[i])
	}
	return "{ " + where + "}", all, 1
}

// randomQuery returns a query of a pattern with the given solutions, its sorted
// answer, and whether the query itself asks for that order.
func randomQuery(r *rand.Rand, where string, all []solution, vars int) (text string, want []solution, ordered bool) {
	shown := r.Perm(vars)[:1+r.IntN(min(vars, 3))]
	var names []string
	for _, v := range shown {
		names = append(names, fmt.Sprint("?v", v))
	}
	for _, s := range all {
		var row solution
		for i, v := range shown {
			row[i] = s[v]
		}
		want = append(want, row)
	}
	slices.SortFunc(want, compareSolutions)
	list, last := strings.Join(names, " "), len(names)-1
	switch kind := r.IntN(6); kind {
	case 0:
		text, want = "SELECT DISTINCT "+list+where, slices.Compact(want)
	case 1: // sorted before DISTINCT, since the last key is not shown
		return "SELECT DISTINCT " + list + where + " ORDER BY " + list + " ?hidden", slices.Compact(want), true
	case 2, 3:
		list = strings.Join(names[:last], " ")
		text = fmt.Sprintf("SELECT %s (COUNT(*) AS ?all) (COUNT(%s %s) AS ?some) %s", list, strings.Repeat("DISTINCT", kind-2), names[last], where)
		if want = counted(want, last, kind == 3); last == 0 {
			return text, want, true
		}
		text += " GROUP BY " + list
	default:
		text = "SELECT " + list + where
	}
	if r.IntN(2) == 0 {
		return text, want, false
	}
	offset, limit := r.IntN(len(want)), []int{1, 30, 1500, maxSolutions}[r.IntN(4)]
	offset *= r.IntN(2)
	return fmt.Sprint(text, " ORDER BY ", list, " OFFSET ", offset, " LIMIT ", limit), want[offset:min(offset+limit, len(want))], true
}

// counted groups sorted rows by their first columns. It adds the size of each
// group, and the number of terms, or of distinct ones, in its next column.
func counted(rows []solution, keys int, distinct bool) (groups []solution) {
	for i, row := range rows {
		if i == 0 || !slices.Equal(row[:keys], rows[i-1][:keys]) {
			groups = append(groups, row)
			groups[len(groups)-1][keys] = 0
		}
		group := &groups[len(groups)-1]
		if group[keys]++; row[keys] != 0 && (!distinct || i == 0 || row != rows[i-1]) {
			group[keys+1]++
		}
	}
	return groups
}
