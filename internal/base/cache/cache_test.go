package cache

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"
)

func TestUsedValueOutlivesAScan(t *testing.T) {
	c := New(10 * (100 + overhead))
	var hot Slot[int]
	hot.Put(c, new(int), 100)
	scanned := make([]Slot[int], 1000)
	for i := range scanned {
		if hot.Get() == nil {
			t.Fatalf("evicted after %d others", i)
		}
		scanned[i].Put(c, new(int), 100)
	}
	if scanned[0].Get() != nil || c.Used() != c.budget {
		t.Fatalf("%d bytes are used of %d", c.Used(), c.budget)
	}
}

func TestFirstPutWins(t *testing.T) {
	c, first := New(1<<10), new(int)
	var s Slot[int]
	s.Put(c, first, 8)
	if s.Put(c, new(int), 8) != first || c.Used() != 8+overhead {
		t.Fatal("the second value was kept")
	}
}

func TestBudgetHoldsUnderConcurrentUse(t *testing.T) {
	c := New(20_000)
	slots := make([]Slot[int], 200)
	var users sync.WaitGroup
	for seed := range uint64(4) {
		users.Go(func() {
			r := rand.New(rand.NewPCG(seed, 0))
			for range 20_000 {
				i := r.IntN(len(slots))
				v := slots[i].Get()
				if v == nil {
					v = slots[i].Put(c, &i, int64(i))
				} else if r.IntN(8) == 0 {
					slots[i].Drop(c)
				}
				if *v != i || c.Used() > c.budget {
					t.Errorf("slot %d holds %d, with %d bytes used", i, *v, c.Used())
					return
				}
			}
		})
	}
	users.Wait()
	if c.Clear(); c.Used() != 0 {
		t.Fatalf("%d bytes are used after Clear", c.Used())
	}
}

func BenchmarkHit(b *testing.B) {
	var s Slot[int]
	s.Put(New(1<<10), new(int), 8)
	for b.Loop() {
		s.Get()
	}
}

func TestSupersededSlotsGoWithTheirOwners(t *testing.T) {
	type owner struct {
		name string
		slot Slot[int]
	}
	c := New(1 << 20)
	kept := &owner{name: "kept"}
	kept.slot.Drop(c)
	kept.slot.Put(c, new(7), 100)
	alone := c.Used()
	for i := range 100 {
		gone := &owner{name: "gone"}
		gone.slot.Drop(c)
		gone.slot.Put(c, &i, 100) // as a reader of an older snapshot does
	}
	for tries := 0; c.Used() != alone; tries++ {
		if tries == 1000 {
			t.Fatalf("%d bytes are held, want %d", c.Used(), alone)
		}
		runtime.GC()
		runtime.Gosched()
	}
	if got := kept.slot.Get(); got == nil || *got != 7 {
		t.Errorf("%s lost its value", kept.name)
	}
	if c.Clear(); kept.slot.Get() != nil {
		t.Error("a transient slot cannot be evicted")
	}
}
