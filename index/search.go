package index

import "github.com/rdfstore/rdfstore/internal/term/ids"

// Gallop returns the first place at or after from where the sorted column is
// not below want. It costs the logarithm of the distance moved.
func Gallop(column []ids.ID, from int, want ids.ID) int {
	if from >= len(column) || column[from] >= want {
		return from
	}
	return gallop(column, from+1, want)
}

// gallop is kept apart so that Gallop's test, which most calls end at, is inlined.
// It skips ever longer stretches whose last value is below want. The answer is
// then in the next stretch, and is its last row if no earlier one qualifies.
func gallop(column []ids.ID, from int, want ids.ID) int {
	if from == len(column) || column[from] >= want {
		return from
	}
	step := ways
	for from+step <= len(column) && column[from+step-1] < want {
		from += step
		step *= ways
	}
	return search(column, from, min(from+step-1, len(column)), want)
}

const ways = 8

// search returns the first row from lo to hi that is not below want, or hi. It
// splits eight ways: the seven loads of a round do not depend on each other, so
// their cache misses overlap, and comparisons are added up instead of branched on.
//
// The answer stays within lo to hi inclusive. A round looks at the last value of
// each of the first seven parts. The column is sorted, so those below want are
// the first few, and their number is how many whole parts lie before the answer.
// If the next part's last value was looked at, it is not below want, and its row
// becomes hi. For the same reason the final count of smaller values is an offset.
func search(column []ids.ID, lo, hi int, want ids.ID) int {
	for hi-lo > ways {
		step := (hi - lo) / ways
		c := column[lo+step-1 : hi]
		passed := below(c[0], want) + below(c[step], want) + below(c[2*step], want) + below(c[3*step], want) +
			below(c[4*step], want) + below(c[5*step], want) + below(c[6*step], want)
		if lo += passed * step; passed < ways-1 {
			hi = lo + step - 1
		}
	}
	row := lo
	for _, id := range column[lo:hi] {
		row += below(id, want)
	}
	return row
}

// below returns 1 if a < b and 0 otherwise. It compiles to no branch.
func below(a, b ids.ID) int {
	if a < b {
		return 1
	}
	return 0
}

func (b *Block) compare(row int, key *ids.Key) int {
	for i := range key {
		if v := b.Cols[i][row]; v != key[i] {
			if v < key[i] {
				return -1
			}
			return 1
		}
	}
	return 0
}

// lowerBound returns the first row from lo on that is not below key. It narrows
// one column at a time, so that it touches few cache lines. With near set, the
// row is expected close to lo.
func (b *Block) lowerBound(lo int, key *ids.Key, near bool) int {
	// Rows lo to hi agree with key in the columns done so far, so they are sorted
	// by the next. Trailing columns of None are skipped: no value is below None.
	hi := b.Len()
	width := len(key)
	for width > 0 && key[width-1] == ids.None {
		width--
	}
	for i := 0; i < width && lo < hi; i++ {
		column, want := b.Cols[i][:hi], key[i]
		if i < b.lead && b.head[i] == want {
			continue
		}
		if b.grouped(i) {
			group := search(b.groups, 0, len(b.groups), want)
			lo = max(lo, int(b.starts[group]))
			if group == len(b.groups) || b.groups[group] != want {
				break
			}
			hi = int(b.starts[group+1])
			continue
		}
		if column[lo] < want {
			if near {
				lo = Gallop(column, lo+1, want)
			} else {
				lo = search(column, lo+1, hi, want)
			}
		}
		if lo == hi || column[lo] != want || i == width-1 {
			break
		}
		if column[hi-1] != want {
			hi = Gallop(column, lo+1, want+1)
		}
	}
	return lo
}
