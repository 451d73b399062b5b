package storage

import (
	"bufio"
	"cmp"
	"context"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

var kills = flag.Int("kills", 6, "how many times the crash test kills a writing process")

const victimVariable = "RDFSTORE_TEST_VICTIM"

func TestMain(m *testing.M) {
	if dir := os.Getenv(victimVariable); dir != "" {
		fmt.Fprintln(os.Stderr, writeUntilKilled(dir))
		os.Exit(1)
	}
	os.Exit(m.Run())
}

// Step n adds the facts of n and deletes those of an earlier step, so the
// whole state follows from the last step.
const keptSteps = 100

func stepFacts(n int) []fact {
	size := []int{1, 1, 2, 1, 30, 1, 3, 1, 1, 1, 200}[n%11]
	list := numbered(n*200, size)
	if n%7 == 0 { // so that memtables fill and tables are merged
		list[0].terms[2] += noise(uint64(n), 300<<10)
	}
	return list
}

// noise returns text that does not compress much.
func noise(seed uint64, n int) string {
	r, text := rand.New(rand.NewPCG(seed, 5)), make([]byte, n)
	for i := range text {
		text[i] = '!' + byte(r.IntN(90))
	}
	return string(text)
}

func stateAfter(step int) facts {
	var list []fact
	for n := max(1, step-keptSteps+1); n <= step; n++ {
		list = append(list, stepFacts(n)...)
	}
	return facts{}.with(list)
}

func lastStep(e *Engine) (step int) {
	s, _ := e.Acquire()
	defer s.Release()
	step, _ = strconv.Atoi(string(s.Meta("step")))
	return step
}

// writeUntilKilled prints the number of each step once it has committed.
func writeUntilKilled(dir string) error {
	ctx, o := context.Background(), Options{BlockKeys: 32, FoldAt: 2048}
	fmt.Println(0)
	for {
		e, err := Open(dir, o)
		if err != nil {
			return err
		}
		for n := lastStep(e) + 1; err == nil && rand.IntN(60) > 0; n++ {
			if err = e.Write(ctx, stepChange(n)); err == nil {
				fmt.Println(n)
			}
			if err == nil && rand.IntN(60) == 0 {
				err = e.Compact(ctx)
			}
		}
		if err = cmp.Or(err, e.Close()); err != nil {
			return err
		}
	}
}

func stepChange(n int) func(*Txn) error {
	return func(t *Txn) error {
		t.SetMeta("step", []byte(strconv.Itoa(n)))
		if n > keptSteps {
			if err := deleting(stepFacts(n - keptSteps))(t); err != nil {
				return err
			}
		}
		if n%37 == 0 {
			return loading(stepFacts(n))(t)
		}
		return adding(stepFacts(n))(t)
	}
}

// runAndKill lets a writer make some commits, however slow the machine, kills it
// a little later, and returns the last step that it acknowledged.
func runAndKill(t *testing.T, dir string, commits int, after time.Duration) (acknowledged int) {
	victim := exec.Command(os.Args[0])
	victim.Env = append(os.Environ(), victimVariable+"="+dir)
	var complaint strings.Builder
	victim.Stderr = &complaint
	out, err := victim.StdoutPipe()
	noError(t, err)
	noError(t, victim.Start())
	for lines := bufio.NewScanner(out); lines.Scan(); commits-- {
		if acknowledged, _ = strconv.Atoi(lines.Text()); commits == 0 {
			time.AfterFunc(after, func() { _ = victim.Process.Kill() })
		}
	}
	if err := victim.Wait(); complaint.Len() > 0 {
		t.Fatalf("the writer failed by itself (%v): %s", err, complaint.String())
	}
	return acknowledged
}

func TestKilledWriter(t *testing.T) {
	dir, step := t.TempDir(), 0
	noError(t, openDir(t, dir, Options{}).Close())
	for round := range *kills {
		step = max(step, runAndKill(t, dir, rand.IntN(4)*rand.IntN(20), rand.N(100*time.Millisecond)))
		switch round % 3 {
		case 0: // readers recover in memory
			var readers sync.WaitGroup
			for range 3 {
				readers.Go(func() { checkSurvivor(t, dir, Options{ReadOnly: true}, step) })
			}
			readers.Wait()
		case 1:
			checkSurvivor(t, dir, Options{}, step)
		default: // the next victim recovers, and may be killed while it does
		}
		if t.Failed() {
			t.Fatalf("in round %d", round)
		}
	}
	checkSurvivor(t, dir, Options{}, step)
	expectNoGarbage(t, openDir(t, dir, Options{}))
	t.Logf("%d kills, %d acknowledged commits", *kills, step)
}

func checkSurvivor(t *testing.T, dir string, o Options, acknowledged int) {
	e, err := Open(dir, o)
	if err != nil {
		t.Error(err)
		return
	}
	step := lastStep(e)
	got, err := latest(e)
	if err = cmp.Or(err, e.Verify(t.Context()), e.Close()); err != nil || step < acknowledged || !maps.Equal(got, stateAfter(step)) {
		t.Errorf("step %d was acknowledged; found step %d with %d facts: %v", acknowledged, step, len(got), err)
	}
}
