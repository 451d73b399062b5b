package kv

import (
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

// bytesFromDisk returns how much work made this process read from a device.
func bytesFromDisk(t *testing.T, work func()) int64 {
	var before, after unix.Rusage
	noError(t, unix.Getrusage(unix.RUSAGE_SELF, &before))
	work()
	noError(t, unix.Getrusage(unix.RUSAGE_SELF, &after))
	return int64(after.Inblock-before.Inblock) * 512 //nolint:unconvert // the type varies by system
}

func TestNewTablesAreReadBackFromTheDisk(t *testing.T) {
	const size = 32 * 64 << 10
	path := filepath.Join(t.TempDir(), "file")
	noError(t, writeFile(path, make([]byte, size)))
	f, err := os.Open(path)
	noError(t, err)
	defer f.Close()
	noError(t, unix.Fadvise(int(f.Fd()), 0, 0, unix.FADV_DONTNEED))
	if bytesFromDisk(t, func() { _, _ = f.Read(make([]byte, size)) }) < size {
		t.Skip("the temporary folder is not on a device whose reads are counted")
	}

	b := openDir(t, t.TempDir(), defaultLimits)
	defer b.Close()
	fill(t, b, 32)
	if read := bytesFromDisk(t, func() { noError(t, b.Sync()) }); read < size {
		t.Errorf("only %d bytes came from the disk", read)
	}
}
