package bulk

import (
	"errors"
	"io"
	"math/rand/v2"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/base/parallel"
)

// faults runs fail in place of one read or write of a load's temporary files.
type faults struct {
	calls, open atomic.Int64
	failAt      int64
	onReads     bool
	fail        func() error
}

type faultyFile struct {
	tempFile
	*faults
	closed bool
}

func (f *faults) wrap(file tempFile) tempFile {
	f.open.Add(1)
	return &faultyFile{tempFile: file, faults: f}
}

func (f *faultyFile) ReadAt(data []byte, offset int64) (int, error) {
	if f.onReads && f.calls.Add(1) == f.failAt {
		return 0, f.fail()
	}
	return f.tempFile.ReadAt(data, offset)
}

func (f *faultyFile) WriteAt(data []byte, offset int64) (int, error) {
	if !f.onReads && f.calls.Add(1) == f.failAt {
		return 0, f.fail()
	}
	return f.tempFile.WriteAt(data, offset)
}

func (f *faultyFile) Close() error {
	if !f.closed {
		f.closed = true
		f.open.Add(-1)
	}
	return f.tempFile.Close()
}

func TestFailingTemporaryFileChangesNothing(t *testing.T) {
	e, m, rng := open(t), newModel(6), rand.New(rand.NewPCG(7, 8))
	_, err := loadTexts(t.Context(), e, Options{}, m.document(300))
	check(t, err)
	text, dir := newModel(7).document(4000), t.TempDir()
	var panicked *parallel.PanicError
	for _, kind := range []struct {
		onReads bool
		fail    func() error
		matches func(error) bool
	}{
		{false, func() error { return syscall.ENOSPC }, func(err error) bool { return errors.Is(err, syscall.ENOSPC) }},
		{true, func() error { return syscall.EIO }, func(err error) bool { return errors.Is(err, syscall.EIO) }},
		{true, func() error { return io.EOF }, func(err error) bool { return errors.Is(err, io.ErrUnexpectedEOF) }},
		{false, func() error { panic("a bug") }, func(err error) bool { return errors.As(err, &panicked) }},
		{true, func() error { panic("a bug") }, func(err error) bool { return errors.As(err, &panicked) }},
	} {
		sound, other := &faults{onReads: kind.onReads}, open(t)
		_, err = loadTexts(t.Context(), other, Options{}, newModel(6).document(300))
		check(t, err)
		_, err = loadTexts(t.Context(), other, Options{Memory: 1, TempDir: dir, wrapTemp: sound.wrap}, text)
		check(t, err)
		calls := sound.calls.Load()
		for _, at := range []int64{1, 1 + rng.Int64N(calls/2), calls/2 + rng.Int64N(calls/4), calls - 20} {
			f := &faults{failAt: at, onReads: kind.onReads, fail: kind.fail}
			_, err := loadTexts(t.Context(), e, Options{Memory: 1, TempDir: dir, wrapTemp: f.wrap}, text)
			if !kind.matches(err) || errors.Is(err, errs.ErrCorrupt) || f.open.Load() != 0 {
				t.Fatalf("failing call %d of %d left %d files open: %v", at, calls, f.open.Load(), err)
			}
		}
		m.compare(t, e)
	}
}
