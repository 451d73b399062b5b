package index

import "github.com/rdfstore/rdfstore/internal/ids"

// Gallop returns the first place at or after from where the sorted column is
// not below want. It costs the logarithm of the distance moved.
func Gallop(column []ids.ID, from int, want ids.ID) int {
	step := 1
	for from+step <= len(column) && column[from+step-1] < want {
		from += step
		step *= 2
	}
	return bisect(column, from, min(from+step-1, len(column)), want)
}

func bisect(column []ids.ID, lo, hi int, want ids.ID) int {
	for lo < hi {
		if mid := int(uint(lo+hi) >> 1); column[mid] < want {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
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
	hi := b.Len()
	width := len(key)
	for width > 0 && key[width-1] == ids.None {
		width--
	}
	for i := 0; i < width && lo < hi; i++ {
		column, want := b.Cols[i][:hi], key[i]
		if column[lo] < want {
			if near {
				lo = Gallop(column, lo+1, want)
			} else {
				lo = bisect(column, lo+1, hi, want)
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
