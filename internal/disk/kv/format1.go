package kv

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dgraph-io/badger/v4/y"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// Format 1 was written by badger.DB. Its tables and logs are read as they are, and
// the first flush lists them in a manifest of today's kind. Only what that
// manifest would say must be found out here.

const (
	sealFile     = "SEAL"
	recoveryFile = "LOCK.recovery"
)

// isFormat1Leftover reports whether a file has no use once the manifest is replaced.
func isFormat1Leftover(name string) bool {
	return strings.HasSuffix(name, ".vlog") ||
		slices.Contains([]string{sealFile, sealFile + ".new", recoveryFile, "KEYREGISTRY", "DISCARD", "MANIFEST-REWRITE"}, name)
}

// seal describes the files of a format 1 store that was closed. Without it, a
// manifest that has lost its end would look like the result of a crash.
type seal struct {
	Sizes map[string]int64  `json:"sizes"`
	Sums  map[string]uint32 `json:"sums"` // of the small files; tables hold their own
}

// readSeal returns nil if there is no seal to go by, as after a crash.
func readSeal(dir string) (s *seal, _ error) {
	data, err := os.ReadFile(filepath.Join(dir, sealFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if data, err = Check(nil, data); err != nil || json.Unmarshal(data, &s) != nil {
		return nil, nil
	}
	return s, nil
}

// applySeal checks a format 1 manifest, whose file holds data, and adds the sizes of its tables.
func applySeal(dir string, m *manifest, data []byte) error {
	s, err := readSeal(dir)
	if s == nil {
		return err
	}
	if s.Sums[manifestFile] != checksum(nil, data) {
		return errs.Corrupt(fmt.Sprintf("%s has changed since the store was closed", filepath.Join(dir, manifestFile)))
	}
	for i := range m.tables {
		m.tables[i].size = s.Sizes[tableName(m.tables[i].id)]
	}
	return nil
}

// describe reads from a format 1 table what its manifest does not say.
func (t *tableFile) describe() error {
	reader, err := t.open()
	if err != nil {
		return err
	}
	t.first, t.last, t.maxVersion = y.ParseKey(reader.Smallest()), y.ParseKey(reader.Biggest()), reader.MaxVersion()
	if t.kind == narrow && t.first[0] != t.last[0] {
		t.kind = mixed
	}
	return nil
}

// awaitFormat1Recovery waits while a reader of the first release, which shares our
// lock, rewrites the files of a store that was not closed, and keeps out the next.
func awaitFormat1Recovery(dir string) (done func()) {
	f, err := os.Open(filepath.Join(dir, recoveryFile))
	if err != nil {
		return func() {} // no such reader has come
	}
	_ = lock(f, false, true) // where locks fail, so did that reader's
	return func() { release(f) }
}
