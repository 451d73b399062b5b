package storage

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

func smallDisk(t *testing.T, options string) string {
	dir := t.TempDir()
	if err := unix.Mount("tmpfs", dir, "tmpfs", 0, options); err != nil {
		t.Skipf("a full disk needs the right to mount a tmpfs: %v", err)
	}
	t.Cleanup(func() { noError(t, unix.Unmount(dir, unix.MNT_DETACH)) })
	return dir
}

// fillDisk takes all free space, and returns how to give it back.
func fillDisk(t *testing.T, disk string) func() {
	f, err := os.Create(filepath.Join(disk, "filler"))
	noError(t, err)
	for block := make([]byte, 64<<10); err == nil; {
		_, err = f.Write(block)
	}
	noError(t, f.Close())
	return func() { noError(t, os.Remove(f.Name())) }
}

func expectNoSpace(t *testing.T, err error) {
	t.Helper()
	if !errors.Is(err, errs.ErrNoSpace) {
		t.Fatalf("got %v", err)
	}
}

func bulky(start, n int) []fact {
	list := numbered(start, n)
	for i := range list {
		list[i].terms[2] += noise(uint64(start+i), 256<<10)
	}
	return list
}

func TestStoreFillsTheDisk(t *testing.T) {
	dir := filepath.Join(smallDisk(t, "size=48m"), "store")
	e := openDir(t, dir, Options{})
	want := populate(t, e, 50)
	expectNoSpace(t, e.Write(t.Context(), loading(bulky(0, 140))))
	expect(t, e, want)
	noError(t, e.Close())

	// The failed load's space is back, and small commits use it up again.
	e = openDir(t, dir, Options{})
	var err error
	for i := 0; err == nil; i++ {
		if err = e.Write(t.Context(), adding(bulky(i, 1))); err == nil {
			want = want.with(bulky(i, 1))
		} else if i < 20 {
			t.Fatalf("only %d commits fitted: %v", i, err)
		}
	}
	expectNoSpace(t, err)
	expectNoSpace(t, e.Compact(t.Context()))
	noError(t, e.Close())
	expect(t, openDir(t, dir, Options{}), want)
}

func TestOthersFillTheDisk(t *testing.T) {
	disk := smallDisk(t, "size=40m")
	dir := filepath.Join(disk, "store")
	e := openDir(t, dir, Options{})
	want := populate(t, e, 50)
	noError(t, sweepAll(e))

	free := fillDisk(t, disk)
	expectNoSpace(t, e.Write(t.Context(), adding(numbered(0, 1))))
	expectNoSpace(t, e.Backup(t.Context(), filepath.Join(disk, "backup")))
	expect(t, e, want)
	free()
	noError(t, e.Write(t.Context(), adding(numbered(1, 1))))
	want = want.with(numbered(1, 1))

	free = fillDisk(t, disk)
	expectNoSpace(t, e.Close())
	e = openDir(t, dir, Options{})
	expect(t, e, want)
	expectNoSpace(t, e.Write(t.Context(), adding(numbered(2, 1))))
	expectNoSpace(t, e.Health())
	free()
	noError(t, e.Health())
	noError(t, e.Close())

	fillDisk(t, disk)
	expect(t, openDir(t, dir, Options{ReadOnly: true}), want)
}
