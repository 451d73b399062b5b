package index

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/disk/blob"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// drawColumn returns a source of values of one random shape.
func drawColumn(r *rand.Rand) func() ids.ID {
	width, tagCount, repeat, ascend := r.IntN(61), 1+r.IntN(16), r.Float64()*1.1, r.Float64()
	fresh := func() ids.ID { return ids.Make(ids.Tag(r.IntN(tagCount)), r.Uint64()>>(64-width)) }
	palette := make([]ids.ID, r.IntN(2)*r.IntN(200))
	for i := range palette {
		palette[i] = fresh()
	}
	last := fresh()
	return func() ids.ID {
		switch {
		case r.Float64() < repeat:
		case len(palette) > 0:
			last = palette[r.IntN(len(palette))]
		case r.Float64() < ascend:
			last += ids.ID(r.Uint64() >> (64 - r.IntN(width+1)))
		default:
			last = fresh()
		}
		return last
	}
}

func drawBlock(r *rand.Rand) []ids.Key {
	keys := make([]ids.Key, 1+r.IntN(1<<r.IntN(12)))
	for c := range 4 {
		next := drawColumn(r)
		for i := range keys {
			keys[i][c] = next()
		}
	}
	return keys
}

func TestBlocksRoundTrip(t *testing.T) {
	store := NewStore(blob.NewMemory(0), 0)
	var e encoder
	for seed := range uint64(1500) {
		keys := drawBlock(rand.New(rand.NewPCG(seed, 2)))
		b, _, err := store.decodeBlock(e.block(keys))
		if err != nil || b.Len() != len(keys) {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for row, key := range keys {
			if b.Key(row) != key {
				t.Fatalf("seed %d, row %d: got %x, want %x", seed, row, b.Key(row), key)
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	var e encoder
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 3))
		data := slices.Clone(e.block(drawBlock(r)))
		f.Add(data[:r.IntN(len(data))])
		data[r.IntN(min(len(data), 40))] ^= 1 << r.IntN(8)
		f.Add(data)
	}
	store := NewStore(blob.NewMemory(0), 0)
	f.Fuzz(func(t *testing.T, data []byte) {
		if b, _, err := store.decodeBlock(data); err == nil {
			for _, column := range b.Cols {
				if len(column) == 0 || len(column) != b.Len() {
					t.Fatalf("a column has %d of %d rows", len(column), b.Len())
				}
			}
		}
		if p, err := decodePage(data); err == nil && len(p.nodes) == 0 {
			t.Fatal("an empty page")
		}
	})
}

// socialKeys returns sorted keys shaped like entities with a few attributes and many links.
func socialKeys(n int) []ids.Key {
	r := rand.New(rand.NewPCG(4, 4))
	var keys []ids.Key
	for s := ids.ID(100); len(keys) < n; s++ {
		for p := range ids.ID(5) {
			keys = append(keys, ids.Key{s, 1 + p, ids.Make(ids.Literal, 1+r.Uint64N(1<<18))})
		}
		for range r.IntN(40) {
			keys = append(keys, ids.Key{s, 9, ids.ID(100 + r.IntN(1<<18))})
		}
	}
	slices.SortFunc(keys, compareKeys)
	return slices.Compact(keys)
}

func BenchmarkEncodeBlock(b *testing.B) {
	blocks := slices.Collect(slices.Chunk(socialKeys(1<<17), defaultBlockKeys))[:100]
	var e encoder
	var bytes int
	for i := 0; b.Loop(); i++ {
		bytes += len(e.block(blocks[i%len(blocks)]))
	}
	b.ReportMetric(float64(bytes)/float64(b.N)/defaultBlockKeys, "bytes/key")
}

func BenchmarkDecodeBlock(b *testing.B) {
	var e encoder
	var blocks [][]byte
	for keys := range slices.Chunk(socialKeys(1<<17), defaultBlockKeys) {
		blocks = append(blocks, slices.Clone(e.block(keys)))
	}
	store := NewStore(blob.NewMemory(0), 0)
	for i := 0; b.Loop(); i++ {
		if _, _, err := store.decodeBlock(blocks[i%100]); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkSeek(b *testing.B) {
	keys := socialKeys(1 << 20)
	store := NewStore(blob.NewMemory(1<<30), 0)
	tree, err := store.Merge(b.Context(), store.blobs.NewBatch(), nil, runsOf(keys, 4096))
	noError(b, err)
	for name, stride := range map[string]int{"near": 37, "far": 400_009} {
		b.Run(name, func(b *testing.B) {
			var c Cursor
			c.Reset(tree)
			for i := 0; b.Loop(); i = (i + stride) % len(keys) {
				if c.Rank(&keys[i]) != int64(i) {
					b.Fatal("wrong rank")
				}
			}
		})
	}
}
