package keytab

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestTableAgainstMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var table Table
	for _, mask := range []uint32{^uint32(0), 0xff00003f, 3} { // fewer bits, more collisions
		table.Reset()
		model := map[string]int{}
		var probes Table
		for range 3000 {
			n := rng.IntN(2000)
			key := bytes.Repeat(fmt.Appendf(nil, "%d,", n), n%7)
			if n%400 == 1 {
				key = bytes.Repeat(key, chunkSize/8)
			}
			hash := Hash(key) & mask
			want, ok := model[string(key)]
			if !ok {
				want = -1
			}
			if got := table.Find(hash, key); got != want {
				t.Fatalf("Find(%.20q) = %d, want %d", key, got, want)
			}
			if !ok && n%5 != 0 {
				model[string(key)] = table.Add(hash, key)
			}
			if probes.Find(hash, key) < 0 {
				probes.Add(hash, key)
			}
		}
		for key, i := range model {
			if string(table.Key(i)) != key || table.Len() != len(model) {
				t.Fatalf("key %d of %d is %.20q, want %.20q", i, table.Len(), table.Key(i), key)
			}
		}
		checkGuesses(t, &table, &probes, mask == ^uint32(0))
	}
}

func checkGuesses(t *testing.T, table, probes *Table, goodHash bool) {
	found := 0
	for from := 0; from < probes.Len(); from += MaxGuesses {
		indexes := make([]int, min(MaxGuesses, probes.Len()-from))
		var wanted []int
		for i := range indexes {
			wanted = append(wanted, from+i)
		}
		table.Guess(probes, wanted, indexes)
		for i, index := range indexes {
			if index < 0 {
				continue
			}
			if found++; !bytes.Equal(table.Key(index), probes.Key(from+i)) {
				t.Fatalf("guessed %.20q for %.20q", table.Key(index), probes.Key(from+i))
			}
		}
	}
	if goodHash && found < table.Len()*3/4 {
		t.Errorf("guessed only %d of %d keys", found, table.Len())
	}
}
