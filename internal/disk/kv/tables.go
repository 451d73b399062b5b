package kv

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/ristretto/v2/z"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

const tableSuffix = ".sst"

// checkTableEnds reads of each table what Badger reads when it opens. Badger
// does so in goroutines of its own, where a panic could not be caught.
func checkTableEnds(dir string) error {
	f, err := os.Open(filepath.Join(dir, badger.ManifestFilename))
	if errors.Is(err, fs.ErrNotExist) {
		files, err := listFiles(dir)
		if len(withSuffix(files, tableSuffix)) > 0 {
			return errs.Corrupt(filepath.Join(dir, badger.ManifestFilename) + " is missing")
		}
		return err
	} else if err != nil {
		return err
	}
	defer f.Close()
	manifest, _, err := badger.ReplayManifestFile(f, 0, badgerOptions(dir, true, slog.New(slog.DiscardHandler)))
	if err != nil {
		return fmt.Errorf("%s: %w", f.Name(), readError(err))
	}
	for id := range manifest.Tables {
		if err := checkTable(dir, id, false); err != nil {
			return err
		}
	}
	return nil
}

// checkTable reads the ends of a table, or the whole of it.
func checkTable(dir string, id uint64, whole bool) error {
	path := table.NewFilename(id, dir)
	if err := readTable(path, whole); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func readTable(path string, whole bool) (err error) {
	f, err := os.Open(path)
	if err != nil {
		return readError(err)
	}
	defer f.Close()
	file, err := z.OpenMmapFileUsing(f, 0, false)
	if err != nil {
		return readError(err)
	}
	defer z.Munmap(file.Data) //nolint:errcheck // nothing was written
	defer guard(&err, debug.SetPanicOnFault(true))
	t, err := table.OpenTable(file, table.Options{ReadOnly: true, ChkMode: options.OnBlockRead})
	if err == nil && whole {
		err = t.VerifyChecksum()
	}
	return readError(err)
}
