package main

import (
	"errors"
	"io/fs"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

// dbFlags name a store and say how to open it.
type dbFlags struct {
	dir     string
	cache   size
	tempDir string
	logger  *slog.Logger
}

func (f *dbFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.dir, "db", "", "the store's folder `DIR`")
	cmd.Flags().Var(&f.cache, "cache", "memory for decoded blocks (default 512MiB)")
	cmd.Flags().StringVar(&f.tempDir, "temp-dir", "", "folder `DIR` for work that outgrows memory")
}

func (f *dbFlags) options() []store.OpenOption {
	return []store.OpenOption{store.CacheSize(int64(f.cache)), store.TempDir(f.tempDir), store.Logger(f.logger)}
}

// read runs use on an existing store, which other readers may have open too.
func (f *dbFlags) read(use func(*store.DB) error) error { return f.open(use, store.ReadOnly()) }

// change runs use on an existing store, as its only user.
func (f *dbFlags) change(use func(*store.DB) error) error { return f.open(use, store.MustExist()) }

// create is change for a store that need not exist. If use fails and has put
// nothing in a folder that is new, the folder goes again.
func (f *dbFlags) create(use func(*store.DB) error) error {
	_, err := os.Lstat(f.dir)
	isNew, discard := errors.Is(err, fs.ErrNotExist), false
	err = f.open(func(db *store.DB) error {
		err := use(db)
		if err != nil && isNew {
			stats, statsErr := db.Stats()
			discard = statsErr == nil && stats.Quads == 0 && stats.Graphs == 0
		}
		return err
	})
	if discard {
		return errors.Join(err, os.RemoveAll(f.dir))
	}
	return err
}

func (f *dbFlags) open(use func(*store.DB) error, options ...store.OpenOption) error {
	if f.dir == "" {
		return errors.New("name the store's folder with --db DIR")
	}
	db, err := store.Open(f.dir, append(f.options(), options...)...)
	if err != nil {
		return err
	}
	return useAndClose(db, use)
}

func useAndClose(db *store.DB, use func(*store.DB) error) error {
	err := use(db)
	if closeErr := db.Close(); err == nil {
		return closeErr
	}
	return err
}
