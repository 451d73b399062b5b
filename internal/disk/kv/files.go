package kv

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// The names in the folder. Tables and logs are numbered, as Badger numbers them.
const (
	// LockFile is the first file that OpenBadger makes in a folder.
	LockFile = "LOCK"

	manifestFile = "MANIFEST"
	probeFile    = "PROBE"
	tableSuffix  = ".sst"
	logSuffix    = ".mem"
)

func tableName(id uint64) string { return fmt.Sprintf("%06d%s", id, tableSuffix) }
func logName(id uint64) string   { return fmt.Sprintf("%05d%s", id, logSuffix) }

// fileNumber returns the number in a name that has the given suffix.
func fileNumber(name, suffix string) (id uint64, ok bool) {
	digits, ok := strings.CutSuffix(name, suffix)
	id, err := strconv.ParseUint(digits, 10, 64)
	return id, ok && err == nil
}

// IsOwnFile reports whether this package makes files of the given name.
func IsOwnFile(name string) bool {
	_, isTable := fileNumber(name, tableSuffix)
	_, isLog := fileNumber(name, logSuffix)
	return isTable || isLog || slices.Contains([]string{LockFile, manifestFile, probeFile}, strings.TrimSuffix(name, ".new"))
}

// diskUsage adds up the files in a folder, less their holes.
func diskUsage(dir string) (total int64, _ error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return 0, err
	}
	for _, entry := range entries {
		switch info, err := entry.Info(); {
		case errors.Is(err, fs.ErrNotExist): // it went meanwhile
		case err != nil:
			return 0, err
		case !info.IsDir():
			total += usedBytes(info)
		}
	}
	return total, nil
}

// writeFile writes and syncs a file, or leaves none.
func writeFile(path string, data []byte) error {
	f, err := os.Create(path)
	if err != nil {
		return SpaceError(err)
	}
	if _, err = f.Write(data); err == nil {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err != nil {
		os.Remove(path)
	}
	return SpaceError(err)
}

// ReplaceFile gives the file dir/name new contents, atomically and durably. If it
// fails, the file has the old contents or the new.
func ReplaceFile(dir, name string, data []byte) error {
	if err := writeFile(filepath.Join(dir, name+".new"), data); err != nil {
		return err
	}
	return renameNew(dir, name)
}

// renameNew is the second half of ReplaceFile, whose outcome a failure leaves open.
func renameNew(dir, name string) error {
	path := filepath.Join(dir, name)
	if err := os.Rename(path+".new", path); err != nil {
		os.Remove(path + ".new")
		return SpaceError(err)
	}
	return SpaceError(SyncDir(dir))
}

// acquire locks a file. Unless told to wait, it fails with errs.ErrLocked.
func acquire(path string, exclusive, wait bool) (*os.File, error) {
	access := os.O_RDONLY
	if exclusive {
		access = os.O_RDWR // which NFS wants for it
	}
	f, err := os.OpenFile(path, access|os.O_CREATE, 0o666)
	if err != nil {
		return nil, SpaceError(err)
	}
	if err := lock(f, exclusive, wait); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// release unlocks first, as a child process that is starting shares the file.
func release(f *os.File) {
	_ = unlock(f) // closing unlocks too
	f.Close()
}
