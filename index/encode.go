package index

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// encoder writes the form that decode.go describes. What it returns is valid
// until its next use.
type encoder struct {
	out     []byte
	cells   [len(ids.Key{})][]ids.ID
	runs    []ids.ID
	lengths []ids.ID
	gaps    coding
	palette coding
}

func (e *encoder) block(keys []ids.Key) []byte {
	e.out = binary.AppendUvarint(e.out[:0], uint64(len(keys)))
	e.keyColumns(keys)
	return e.finish()
}

func (e *encoder) finish() []byte {
	e.out = append(e.out, make([]byte, padding)...)
	return e.out
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (e *encoder) keyColumns(keys []ids.Key) {
	for c := range e.cells {
		e.cells[c] = resize(e.cells[c], len(keys))
	}
	c0, c1, c2, c3 := e.cells[0][:len(keys)], e.cells[1][:len(keys)], e.cells[2][:len(keys)], e.cells[3][:len(keys)]
	for i := range keys {
		key := &keys[i]
		c0[i], c1[i], c2[i], c3[i] = key[0], key[1], key[2], key[3]
	}
	for _, cells := range &e.cells {
		e.column(cells)
	}
}

func (e *encoder) column(cells []ids.ID) {
	runs := countRuns(cells)
	if runs > 1 && runs > len(cells)/2 {
		runs = len(cells) // lengths would cost more than repeats do
	}
	e.out = binary.AppendUvarint(e.out, uint64(runs))
	switch runs {
	case 1:
		e.out = binary.AppendUvarint(e.out, uint64(cells[0]))
	case len(cells):
		e.values(cells)
	default:
		e.runs, e.lengths = resize(e.runs, runs), resize(e.lengths, runs)
		splitRuns(cells, e.runs, e.lengths)
		e.values(e.runs)
		e.values(e.lengths)
	}
}

func countRuns(cells []ids.ID) int {
	runs, last := 1, cells[0]
	for _, id := range cells {
		if id != last {
			runs++
		}
		last = id
	}
	return runs
}

func splitRuns(cells, values, lengths []ids.ID) {
	// Each cell overwrites the end of its run, so the last one leaves the true end.
	// That needs no unpredictable branch. The second loop turns ends into lengths.
	run, last := 0, cells[0]
	for i, id := range cells {
		if id != last {
			run++
		}
		lengths[run], last = ids.ID(i+1), id
	}
	var start ids.ID
	for run, end := range lengths {
		values[run], lengths[run], start = cells[start], end-start, end
	}
}

func (e *encoder) values(values []ids.ID) {
	c := &e.gaps
	c.fitGaps(values)
	if e.palette.fitPalette(values) && e.palette.bits < c.bits {
		c = &e.palette
	}
	e.out = binary.AppendUvarint(e.out, uint64(len(c.classes)))
	for _, k := range c.classes {
		e.out = binary.AppendUvarint(e.out, uint64(k.width)<<1|uint64(k.carry&1))
		e.out = binary.AppendUvarint(e.out, uint64(k.base))
	}
	e.writeSelectors(c.selectors, selectorBits(len(c.classes)))
	if c == &e.gaps {
		e.writePayloads(values, c)
	}
}

func (e *encoder) writeSelectors(selectors []uint8, step uint) {
	for group := range slices.Chunk(selectors, 8) {
		var word uint64
		for i, s := range group {
			word |= uint64(s) << (uint(i) * step % 64)
		}
		end := len(e.out) + (len(group)*int(step)+7)/8
		e.out = binary.LittleEndian.AppendUint64(e.out, word)[:end]
	}
}

func (e *encoder) writePayloads(values []ids.ID, c *coding) {
	out := slices.Grow(e.out, 8*len(values)+8)
	var word uint64
	var used uint
	var last ids.ID
	for i, id := range values {
		k := &c.classes[c.selectors[i]]
		payload := uint64(id - last&k.carry - k.base)
		last = id
		word |= payload << (used % 64)
		if used += k.width; used >= 64 {
			out = binary.LittleEndian.AppendUint64(out, word)
			used -= 64
			word = payload >> (k.width - used)
		}
	}
	e.out = binary.LittleEndian.AppendUint64(out, word)[:len(out)+int(used+7)/8]
}

// coding is a choice of classes, and of one of them for each value.
type coding struct {
	classes   []class
	selectors []uint8
	bits      int // about the size of the result
}

const classBits = 32 // about what a class costs to store

// fitPalette gives each distinct value a class, if there are few enough.
func (c *coding) fitPalette(values []ids.ID) bool {
	c.classes, c.selectors = c.classes[:0], resize(c.selectors, len(values))
	limit := min(maxClasses, len(values)/3)
	var table [256]uint8 // open addressing; a class's number plus one
	for i, id := range values {
		h := hashByte(id)
		for table[h] != 0 && c.classes[table[h]-1].base != id {
			h++
		}
		if table[h] == 0 {
			if len(c.classes) == limit {
				return false
			}
			c.classes = append(c.classes, class{base: id})
			table[h] = uint8(len(c.classes))
		}
		c.selectors[i] = table[h] - 1
	}
	c.bits = len(c.classes)*classBits + len(values)*int(selectorBits(len(c.classes)))
	return true
}

// A value's kind is the width of the gap up to it if that is narrower than the
// range of its tag, and otherwise absolute plus its tag.
const (
	absolute = 64
	tags     = 16
)

// fitGaps gives each tag a class that spans its values, and the commonest
// widths of gaps one each.
func (c *coding) fitGaps(values []ids.ID) {
	var low, high [tags]ids.ID
	fill(low[:], ids.Max)
	for _, id := range values {
		tag := id.Tag() % tags
		if id < low[tag] {
			low[tag] = id
		}
		if id > high[tag] {
			high[tag] = id
		}
	}
	var widths [tags]uint8
	var classOf [absolute + tags]uint8
	c.classes = c.classes[:0]
	for tag := range tags {
		if low[tag] <= high[tag] {
			widths[tag] = uint8(bits.Len64(uint64(high[tag] - low[tag])))
			classOf[absolute+tag] = uint8(len(c.classes))
			c.classes = append(c.classes, newClass(low[tag], int(widths[tag]), false))
		}
	}

	c.selectors = resize(c.selectors, len(values))
	kinds := c.selectors[:len(values)]
	var counts [256]int32
	var last ids.ID
	for i, id := range values {
		tag, kind := uint8(id.Tag()%tags), uint8(bits.Len64(uint64(id-last)))
		if kind >= widths[tag] {
			kind = absolute + tag
		}
		kinds[i], last = kind, id
		counts[kind]++
	}

	kept, payloadBits := chooseGaps(counts[:absolute], int(slices.Max(widths[:])), len(c.classes), len(values))
	for tag, width := range widths {
		payloadBits += int(counts[absolute+tag]) * int(width)
	}
	covered := 0 // gaps narrower than this have a class
	for ; kept != 0; kept &= kept - 1 {
		width := bits.TrailingZeros64(kept)
		for ; covered <= width; covered++ {
			classOf[covered] = uint8(len(c.classes))
		}
		c.classes = append(c.classes, newClass(0, width, true))
	}
	for i, kind := range kinds {
		if tagged := absolute + uint8(values[i].Tag()); int(kind) >= covered {
			kind = tagged
		}
		kinds[i] = classOf[kind]
	}
	c.bits = payloadBits + len(c.classes)*classBits + len(values)*int(selectorBits(len(c.classes)))
}

// chooseGaps picks the widths of gap that get a class, as a set of bits, and
// returns what all gaps then cost. It drops one width at a time, that whose gaps
// lose least by joining the next wider class, and keeps the best set it meets.
func chooseGaps(counts []int32, widest, otherClasses, values int) (best uint64, bestPayload int) {
	type group struct{ width, count int }
	groups := make([]group, 0, absolute+1)
	var kept uint64
	payload := 0
	for width, count := range counts {
		if count > 0 {
			groups = append(groups, group{width, int(count)})
			kept |= 1 << width
			payload += width * int(count)
		}
	}
	groups = append(groups, group{width: widest}) // stands for the classes of the tags
	for bestTotal := -1; ; {
		classes := otherClasses + len(groups) - 1
		if total := payload + classes*classBits + values*int(selectorBits(classes)); bestTotal < 0 || total < bestTotal {
			best, bestPayload, bestTotal = kept, payload, total
		}
		if len(groups) == 1 {
			return best, bestPayload
		}
		drop, loss := 0, -1
		for i, g := range groups[:len(groups)-1] {
			if l := g.count * (groups[i+1].width - g.width); loss < 0 || l < loss {
				drop, loss = i, l
			}
		}
		kept &^= 1 << groups[drop].width
		payload += loss
		groups[drop+1].count += groups[drop].count
		groups = slices.Delete(groups, drop, drop+1)
	}
}
