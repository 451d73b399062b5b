package storage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

// underShortage does every kind of work while something is short, and then again
// once it is not. take uses up all of it but spare, and returns how to give it back.
func underShortage(t *testing.T, dir string, cause error, take func(spare int) (giveBack func())) {
	e := openDir(t, dir, trialOptions)
	want, failures := populate(t, e, 100), 0
	accept := func(err error) bool {
		t.Helper()
		if err != nil && !errors.Is(err, cause) {
			t.Fatalf("the error is not the true one: %v", err)
		} else if err != nil {
			failures++
		}
		return err == nil
	}
	for spare := range 4 {
		giveBack := take(spare)
		for i := range 6 {
			list := numbered(1000*spare+100*i, 1+99*(i%2))
			if accept(e.Write(t.Context(), adding(list))) {
				want = want.with(list)
			}
			accept(e.Compact(t.Context()))
			expect(t, e, want)
		}
		if spare == 0 {
			expectError(t, e.Health(), cause)
		}
		if spare%2 == 1 {
			accept(e.Close())
		}
		if giveBack(); spare%2 == 1 {
			e = openDir(t, dir, trialOptions)
		}
		noError(t, e.Health())
		noError(t, e.Compact(t.Context()))
		expect(t, e, want)
	}
	if noError(t, e.Close()); failures == 0 {
		t.Fatal("nothing failed")
	}
	expectIn(t, dir, want)
}

func TestTooFewInodes(t *testing.T) {
	disk := smallDisk(t, "size=64m,nr_inodes=64")
	underShortage(t, filepath.Join(disk, "store"), unix.ENOSPC, func(spare int) func() {
		fillers := filepath.Join(disk, "fillers")
		noError(t, os.Mkdir(fillers, 0o777))
		for i := 0; os.WriteFile(filepath.Join(fillers, fmt.Sprint(i)), nil, 0o666) == nil; i++ {
			continue
		}
		for i := range spare {
			noError(t, os.Remove(filepath.Join(fillers, fmt.Sprint(i))))
		}
		return func() { noError(t, os.RemoveAll(fillers)) }
	})
}

func TestTooFewDescriptors(t *testing.T) {
	var limit unix.Rlimit
	noError(t, unix.Getrlimit(unix.RLIMIT_NOFILE, &limit))
	underShortage(t, t.TempDir(), unix.EMFILE, func(spare int) func() {
		// The lowest free numbers are the ones that would be given out next.
		var free []int
		for range spare + 1 {
			fd, err := unix.Dup(2)
			noError(t, err)
			free = append(free, fd)
		}
		for _, fd := range free {
			noError(t, unix.Close(fd))
		}
		low := unix.Rlimit{Cur: uint64(free[spare]), Max: limit.Max}
		if spare == 0 {
			low.Cur = 0 // or a descriptor that the store closes would be its to use again
		}
		noError(t, unix.Setrlimit(unix.RLIMIT_NOFILE, &low))
		giveBack := func() { noError(t, unix.Setrlimit(unix.RLIMIT_NOFILE, &limit)) }
		t.Cleanup(giveBack)
		return giveBack
	})
}

func TestOthersMayReadAStore(t *testing.T) {
	defer unix.Umask(unix.Umask(0o022))
	dir := t.TempDir()
	e := openDir(t, dir, tiny)
	populate(t, e, 20)
	noError(t, e.kv.Reclaim(t.Context()))
	noError(t, e.Write(t.Context(), adding(numbered(0, 1))))
	noError(t, sweepAll(e))
	entries, err := os.ReadDir(dir)
	noError(t, err)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && info.Mode() != fs.FileMode(0o644) {
			t.Errorf("%s has the mode %v", entry.Name(), info.Mode())
		}
	}
}

func TestStoreOnSquashFS(t *testing.T) {
	tree, disk, image := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "image")
	folders, want := prepareFolders(t)
	for _, name := range []string{"closed", "crashed"} {
		noError(t, os.Rename(filepath.Join(folders[name], "store"), filepath.Join(tree, name)))
	}
	for _, command := range [][]string{{"mksquashfs", tree, image}, {"mount", "-o", "loop", image, disk}} {
		if out, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
			t.Skipf("this needs mksquashfs and the right to mount: %v: %s", err, out)
		}
	}
	defer func() { noError(t, unix.Unmount(disk, unix.MNT_DETACH)) }()
	expectIn(t, filepath.Join(disk, "closed"), want)
	expectIn(t, filepath.Join(disk, "crashed"), want)
	expectError(t, openError(filepath.Join(disk, "closed"), Options{}), unix.EROFS)
}
