package bulk

import (
	"context"
	"runtime"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
)

const (
	// maxDigitBits keeps the places that one pass writes to within a core's cache.
	maxDigitBits = 11

	// minPartRows is the least work that is worth a goroutine.
	minPartRows = 1 << 15
)

// digits cuts f into the fewest digits, of even size, the least significant first.
func (f field) digits() (digits []field) {
	shift, left := f.shift, f.bits
	for passes := (left + maxDigitBits - 1) / maxDigitBits; passes > 0; passes-- {
		bits := left / passes
		digits = append(digits, field{f.word, shift, bits})
		shift, left = shift+bits, left-bits
	}
	return digits
}

type histogram [1 << maxDigitBits]uint32

// radixPass copies src to dst in order of one digit, keeping the order of rows
// that agree in it. Each core counts, and then moves, its own part of src.
func radixPass[R row](ctx context.Context, dst, src []R, digit field) error {
	parts := min(runtime.GOMAXPROCS(0), len(src)/minPartRows+1)
	part := func(i int) []R { return src[i*len(src)/parts : (i+1)*len(src)/parts] }
	places := make([]histogram, parts)
	err := parallel.For(ctx, parts, func(i int) error {
		count(&places[i], part(i), digit)
		return nil
	})
	if err != nil {
		return err
	}
	var next uint32
	for value := range 1 << digit.bits {
		for i := range places {
			places[i][value], next = next, next+places[i][value]
		}
	}
	return parallel.For(ctx, parts, func(i int) error {
		scatter(dst, part(i), &places[i], digit)
		return nil
	})
}

func count[R row](h *histogram, rows []R, digit field) {
	word, shift, mask := digit.word, digit.shift&63, digit.mask()&(1<<maxDigitBits-1)
	for i := range rows {
		h[rows[i][word]>>shift&mask]++
	}
}

func scatter[R row](dst, src []R, places *histogram, digit field) {
	word, shift, mask := digit.word, digit.shift&63, digit.mask()&(1<<maxDigitBits-1)
	for i := range src {
		place := &places[src[i][word]>>shift&mask]
		dst[*place] = src[i]
		*place++
	}
}
