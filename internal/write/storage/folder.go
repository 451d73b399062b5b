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
	"syscall"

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
		if owns, err := f.ownsMarker(entries); err != nil {
			return nil, err
		} else if owns {
			_, err := f.read()
			return f, err
		}
	case kv.HoldsBadger(dir):
		return nil, errs.Corrupt(f.marker() + " is missing")
	case len(entries) == 0 && create:
		return f, kv.SpaceError(f.create())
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
func (f *folder) ownsMarker(entries []string) (bool, error) {
	if slices.Contains(entries, kv.LockFile) {
		return true, nil
	}
	if info, err := os.Stat(f.marker()); err != nil || info.IsDir() {
		return false, err
	}
	data, err := os.ReadFile(f.marker())
	return bytes.HasPrefix(data, []byte(markerMagic)) || len(data) == 0 && len(entries) == 1, err
}

func (f *folder) create() error {
	if err := makeFolder(f.dir); err != nil {
		return err
	}
	marker, err := os.OpenFile(f.marker(), os.O_CREATE|os.O_WRONLY, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(marker.Close(), kv.SyncDir(f.dir))
}

// makeFolder is os.MkdirAll, with every new name made durable.
func makeFolder(dir string) error {
	parent := filepath.Dir(filepath.Clean(dir))
	if _, err := os.Stat(parent); errors.Is(err, fs.ErrNotExist) && parent != dir {
		if err := makeFolder(parent); err != nil {
			return err
		}
	}
	err := os.Mkdir(dir, 0o777)
	existed := errors.Is(err, fs.ErrExist)
	if err != nil && !existed {
		return err
	}
	// We may have no right to read the parent, and that of a mount point may be of a kind that cannot be synced.
	err = kv.SyncDir(parent)
	if errors.Is(err, fs.ErrPermission) || existed && (errors.Is(err, syscall.EINVAL) || errors.Is(err, syscall.EROFS)) {
		return nil
	}
	return err
}

// marking is what the marker says. It is zero while the store is being created.
type marking struct {
	version int
	// floor is the commit that the store is known to have reached. Without it, the
	// loss of the latest records would pass for an earlier state.
	floor uint64
}

// read returns the marking of f, which may be nil.
func (f *folder) read() (m marking, _ error) {
	if f == nil {
		return m, nil
	}
	data, err := os.ReadFile(f.marker())
	if err != nil || len(data) == 0 {
		return m, err
	}
	body := data[:max(0, len(data)-len(appendSum(nil)))]
	if string(appendSum(slices.Clone(body))) != string(data) {
		return m, errs.Corrupt(f.marker() + " fails its checksum")
	}
	_, err = fmt.Sscanf(string(body), markerFormat+markerCommit, &m.version, &m.floor)
	if newer := checkVersion(uint64(m.version)); newer != nil {
		return m, newer
	} else if err != nil {
		return m, errs.Corrupt(f.marker() + " cannot be understood")
	}
	return m, nil
}

func appendSum(body []byte) []byte { return fmt.Appendf(body, markerSum, crc32.ChecksumIEEE(body)) }

// mark gives f, which may be nil, the present format and a floor.
func (f *folder) mark(floor uint64) error {
	if m, err := f.read(); f == nil || err == nil && m == (marking{FormatVersion, floor}) {
		return nil
	}
	return kv.ReplaceFile(f.dir, markerFile, appendSum(fmt.Appendf(nil, markerFormat+markerCommit, FormatVersion, floor)))
}
