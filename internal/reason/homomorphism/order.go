package homomorphism

import "container/heap"

// components splits the quads with the given places in the source into groups
// that share no free node. Each is in the order to match it in: the most selective
// quad first, and then always one with the fewest nodes left to bind.
func (s *search) components(places []int32) [][]int32 {
	uses := make(map[node][]*waiting)
	starts := make(queue, len(places))
	for i, place := range places {
		w := &waiting{place: place, matches: len(s.target.candidates(s.pattern(s.source[place])))}
		for _, n := range s.source[place] {
			if s.free[n] {
				w.open++
				uses[n] = append(uses[n], w)
			}
		}
		starts[i] = entry{w, 0}
	}
	heap.Init(&starts)
	var groups [][]int32
	for starts.Len() > 0 {
		if start := heap.Pop(&starts).(entry); !start.placed {
			groups = append(groups, s.spread(start, uses))
		}
	}
	return groups
}

func (s *search) spread(start entry, uses map[node][]*waiting) (group []int32) {
	for next := (queue{start}); next.Len() > 0; {
		w := heap.Pop(&next).(entry)
		if w.placed {
			continue
		}
		w.placed = true
		group = append(group, w.place)
		for _, n := range s.source[w.place] {
			for _, neighbour := range uses[n] {
				neighbour.open--
				heap.Push(&next, entry{neighbour, neighbour.open})
			}
			delete(uses, n)
		}
	}
	return group
}

// waiting is a quad that is being given its turn.
type waiting struct {
	place   int32
	matches int // by its fixed nodes alone
	open    int // free nodes that earlier quads do not bind
	placed  bool
}

type entry struct {
	*waiting
	rank int
}

type queue []entry

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(e any)   { *q = append(*q, e.(entry)) }

func (q queue) Less(i, j int) bool {
	a, b := q[i], q[j]
	if a.rank != b.rank {
		return a.rank < b.rank
	}
	if a.matches != b.matches {
		return a.matches < b.matches
	}
	return a.place > b.place
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
