package budget

import (
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

const mib = 1 << 20

func need(t *testing.T, s *Share, bytes int64) <-chan error {
	done := make(chan error, 1)
	go func() { done <- s.Need(t.Context(), bytes) }()
	synctest.Wait()
	return done
}

func TestWaitsForRoomAndThenFails(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(1024*mib, time.Second)
		a, b, small := &Share{Pool: p}, &Share{Pool: p}, &Share{Pool: p}
		if err := errors.Join(<-need(t, a, 896*mib), <-need(t, small, 2*mib)); err != nil {
			t.Fatal(err)
		}
		if err := <-need(t, b, 100*mib); !errors.Is(err, errs.ErrBusy) {
			t.Fatalf("a large share took the small ones' room: %v", err)
		}
		waits := need(t, b, 100*mib)
		if _, waiting, refused := p.Stats(); waiting != 1 || refused != 1 {
			t.Errorf("%d wait and %d were refused", waiting, refused)
		}
		a.Release()
		if err := <-waits; err != nil {
			t.Fatal(err)
		}
		b.Release()
		small.Release()
		if used, _, _ := p.Stats(); used != 0 {
			t.Errorf("%d bytes are left", used)
		}
	})
}

func TestTheSmallestYieldsWhenAllWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(1024*mib, time.Hour)
		large, small := &Share{Pool: p}, &Share{Pool: p}
		large.Note(500 * mib)
		small.Note(300 * mib)
		smallWaits, largeWaits := need(t, small, 900*mib), need(t, large, 1000*mib)
		if len(smallWaits) != 1 || len(largeWaits) != 0 || !errors.Is(<-smallWaits, errs.ErrBusy) {
			t.Fatal("the smaller did not fail at once, and alone")
		}
		small.Release()
		if err := <-largeWaits; err != nil {
			t.Fatal(err)
		}
	})
}
