package datarange

import (
	"math/big"
	"strconv"
)

// strata is a set of the sorts of value that lie interleaved on one line.
type strata uint8

const (
	wholes      strata = 1 << iota // integers, and the ranks of floats and booleans
	decimals                       // that are not integers
	fractions                      // that are not decimals
	irrationals                    // real numbers that are not fractions
	zoned                          // dateTimes with a time zone: one for each zone at each instant
	unzoned                        // dateTimes without

	allReals = wholes | decimals | fractions | irrationals
)

// maxZone is the largest offset of a time zone, in minutes.
const maxZone = 14 * 60

// stratumAt returns the stratum of a rational number.
func stratumAt(point *big.Rat) strata {
	if point.IsInt() {
		return wholes
	}
	if _, exact := point.FloatPrec(); exact {
		return decimals
	}
	return fractions
}

func orderedContains(l line[strata], v Value) bool {
	if len(l.cuts) == 0 && l.piece(0) == 0 {
		return false
	}
	point := fraction(v.text)
	stratum := stratumAt(point)
	switch {
	case v.family == dateTimes && v.tag == "":
		stratum = unzoned
	case v.family == dateTimes:
		stratum = zoned
	case v.tag != "":
		stratum = irrationals
	}
	return l.at(point)&stratum != 0
}

func isPoint(low, high cut) bool { return low.at != nil && high.at != nil && low.at.Cmp(high.at) == 0 }

func orderedSize(l line[strata]) (size int64) {
	for i, in := range l.pieces {
		low, high := l.bounds(i)
		switch {
		case in == 0:
		case isPoint(low, high):
			if in&(stratumAt(low.at)|unzoned) != 0 {
				size = plus(size, 1)
			}
			if in&zoned != 0 {
				size = plus(size, 2*maxZone+1)
			}
		case in != wholes || low.at == nil || high.at == nil:
			return Many
		default:
			first, last := wholeBounds(low, high)
			if span := last.Sub(last, first); span.IsInt64() {
				size = plus(size, min(span.Int64(), Many)+1)
			} else {
				return Many
			}
		}
	}
	return size
}

// orderedValues yields the values of l, or as many as are asked for of an
// infinite part. It reports whether yield wants more.
func orderedValues(f family, l line[strata], yield func(Value) bool) bool {
	for i, in := range l.pieces {
		low, high := l.bounds(i)
		switch {
		case in == 0:
		case isPoint(low, high):
			if !valuesAt(f, low.at, in&^irrationals, yield) {
				return false
			}
		case in == wholes:
			if !wholeValues(f, low, high, yield) {
				return false
			}
		default:
			denseValues(f, low.at, high.at, in, yield)
			return false
		}
	}
	return true
}

func valuesAt(f family, point *big.Rat, in strata, yield func(Value) bool) bool {
	text := point.RatString()
	if in&(stratumAt(point)|unzoned) != 0 && !yield(Value{family: f, text: text}) {
		return false
	}
	for zone := -maxZone; in&zoned != 0 && zone <= maxZone; zone++ {
		if !yield(Value{f, text, strconv.Itoa(zone)}) {
			return false
		}
	}
	return in&irrationals == 0 || yield(Value{f, text, "irrational"})
}

func wholeValues(f family, low, high cut, yield func(Value) bool) bool {
	next, last := wholeBounds(low, high)
	step := big.NewInt(1)
	if next == nil && last == nil {
		next = new(big.Int)
	} else if next == nil {
		next, last, step = last, nil, big.NewInt(-1)
	}
	for ; last == nil || next.Cmp(last) <= 0; next.Add(next, step) {
		if !yield(Value{family: f, text: next.String()}) {
			return false
		}
	}
	return true
}

// denseValues yields values strictly between low and high until yield refuses.
func denseValues(f family, low, high *big.Rat, in strata, yield func(Value) bool) {
	one := big.NewRat(1, 1)
	switch {
	case low == nil && high == nil:
		low, high = new(big.Rat), one
	case low == nil:
		low = new(big.Rat).Sub(high, one)
	case high == nil:
		high = new(big.Rat).Add(low, one)
	}
	base := big.NewInt(10)
	if in&^wholes == fractions {
		base = big.NewInt(3)
	}
	// Each round takes the multiples of a finer step that the rounds before did not have.
	for scale := new(big.Int).Set(base); ; scale.Mul(scale, base) {
		n := floor(new(big.Rat).Mul(low, new(big.Rat).SetInt(scale)))
		for {
			point := new(big.Rat).SetFrac(n.Add(n, one.Num()), scale)
			if point.Cmp(high) >= 0 {
				break
			}
			if new(big.Int).Mod(n, base).Sign() != 0 && !valuesAt(f, point, in, yield) {
				return
			}
		}
	}
}
