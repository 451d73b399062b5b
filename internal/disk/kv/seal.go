package kv

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

const sealFile = "SEAL"

// seal describes the files of a store that was closed, and exists only while it
// stays closed. Badger takes a short or missing file for the result of a crash,
// and "repairs" the store by deleting tables; the seal shows that it is damage.
type seal struct {
	Sizes map[string]int64  `json:"sizes"`
	Sums  map[string]uint32 `json:"sums"` // of the small files; tables hold their own
}

func describe(dir string) (*seal, error) {
	files, err := listFiles(dir)
	if err != nil {
		return nil, err
	}
	s := &seal{Sizes: map[string]int64{}, Sums: map[string]uint32{}}
	for _, f := range files {
		name := f.Name()
		s.Sizes[name] = f.Size()
		if name == badger.ManifestFilename || name == badger.KeyRegistryFileName {
			data, err := os.ReadFile(filepath.Join(dir, name))
			if err != nil {
				return nil, err
			}
			s.Sums[name] = checksum(nil, data)
		} else if filepath.Ext(name) != tableSuffix {
			delete(s.Sizes, name)
		}
	}
	return s, nil
}

func writeSeal(dir string) error {
	s, err := describe(dir)
	if err != nil {
		return err
	}
	data, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return ReplaceFile(dir, sealFile, Checked(nil, data).Value)
}

// readSeal returns nil if there is no seal to go by, as after a crash.
func readSeal(dir string) (s *seal) {
	data, err := os.ReadFile(filepath.Join(dir, sealFile))
	if err == nil {
		data, err = Check(nil, data)
	}
	if err != nil || json.Unmarshal(data, &s) != nil {
		return nil
	}
	return s
}

func removeSeal(dir string) error {
	if err := os.Remove(filepath.Join(dir, sealFile)); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	return SyncDir(dir)
}

func (s *seal) check(dir string) error {
	now, err := describe(dir)
	if err != nil {
		return err
	}
	for name, size := range s.Sizes {
		if got, ok := now.Sizes[name]; !ok {
			return errs.Corrupt(filepath.Join(dir, name) + " is missing")
		} else if got != size || now.Sums[name] != s.Sums[name] {
			return errs.Corrupt(fmt.Sprintf("%s has changed since the store was closed", filepath.Join(dir, name)))
		}
	}
	return nil
}

// IsSealed reports whether dir holds a Badger store that this package closed.
func IsSealed(dir string) bool { return readSeal(dir) != nil }
