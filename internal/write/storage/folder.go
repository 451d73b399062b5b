package storage

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/disk/kv"
)

// The marker file says that a folder is a store, in which format, and which
// commit it must at least hold. It is empty while the store is being created.
// Later formats may add lines, but keep the first and the last.
const (
	markerFile   = "RDFSTORE"
	markerMagic  = "rdfstore format "
	markerFormat = markerMagic + "%d\n"
	markerCommit = "commit %d\n"
	markerSum    = "checksum %08x\n"
)

// folder is the folder of a store on disk.
type folder struct{ dir string }

// openFolder checks that dir is a store, or with create makes it one if it is
// absent or empty. It writes nothing otherwise.
func openFolder(dir string, create bool) (*folder, error) {
	f := &folder{dir}
	entries, err := listFolder(dir)
	switch {
	case errors.Is(err, fs.ErrNotExist) && !create:
		return nil, fmt.Errorf("%w: %s: %w", errs.ErrNotStore, dir, fs.ErrNotExist)
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, err
	case slices.Contains(entries, markerFile):
		if f.ownsMarker(entries) {
			_, err := f.floor()
			return f, err
		}
	case kv.IsSealed(dir):
		return nil, errs.Corrupt(f.marker() + " is missing")
	case len(entries) == 0 && create:
		return f, f.create()
	case len(entries) == 0:
		return nil, fmt.Errorf("%w: %s is empty", errs.ErrNotStore, dir)
	}
	return nil, fmt.Errorf("%w: %s holds other files", errs.ErrNotStore, dir)
}

// listFolder leaves out what systems put in a folder that users call empty.
func listFolder(dir string) (names []string, _ error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%w: %s is a file, not a folder", errs.ErrNotStore, dir)
	}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if name := entry.Name(); name != "lost+found" && name != ".DS_Store" {
			names = append(names, name)
		}
	}
	return names, err
}

func (f *folder) marker() string { return filepath.Join(f.dir, markerFile) }

// ownsMarker tells a marker, even an empty or damaged one, from someone else's
// file of the same name.
func (f *folder) ownsMarker(entries []string) bool {
	data, err := os.ReadFile(f.marker())
	return bytes.HasPrefix(data, []byte(markerMagic)) || slices.Contains(entries, kv.LockFile) ||
		err == nil && len(data) == 0 && len(entries) == 1
}

func (f *folder) create() error {
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return err
	}
	marker, err := os.OpenFile(f.marker(), os.O_CREATE|os.O_WRONLY, 0o666)
	if err != nil {
		return err
	}
	_ = kv.SyncDir(filepath.Join(f.dir, "..")) // we may have no right to read it
	return errors.Join(marker.Close(), kv.SyncDir(f.dir))
}

// floor returns the commit that the store is known to have reached. Without
// it, the loss of the latest records would pass for an earlier state.
func (f *folder) floor() (commit uint64, _ error) {
	if f == nil {
		return 0, nil
	}
	data, err := os.ReadFile(f.marker())
	if err != nil || len(data) == 0 {
		return 0, err
	}
	var version uint64
	body := data[:max(0, len(data)-len(appendSum(nil)))]
	if string(appendSum(slices.Clone(body))) != string(data) {
		return 0, errs.Corrupt(f.marker() + " fails its checksum")
	}
	_, err = fmt.Sscanf(string(body), markerFormat+markerCommit, &version, &commit)
	if newer := checkVersion(version); newer != nil {
		return 0, newer
	} else if err != nil {
		return 0, errs.Corrupt(f.marker() + " cannot be understood")
	}
	return commit, nil
}

func appendSum(body []byte) []byte { return fmt.Appendf(body, markerSum, crc32.ChecksumIEEE(body)) }

// mark raises the floor to commit.
func (f *folder) mark(commit uint64) error {
	if floor, err := f.floor(); err == nil && floor == commit {
		return nil
	}
	return kv.ReplaceFile(f.dir, markerFile, appendSum(fmt.Appendf(nil, markerFormat+markerCommit, FormatVersion, commit)))
}
