package main

import (
	"context"
	"encoding/json"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rdfstore/rdfstore/store"
)

// loaded is the record of a load, which a workspace keeps beside the database.
type loaded struct {
	usage
	Triples, Bytes int64
	earlier        bool // it is from an earlier run
}

func (l loaded) bytesPerTriple() float64 { return float64(l.Bytes) / float64(l.Triples) }

func recall(path string) (l loaded, ok bool) {
	text, err := os.ReadFile(path)
	l.earlier = true
	return l, err == nil && json.Unmarshal(text, &l) == nil
}

func (l loaded) save(path string) error {
	return writeOnce(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(l) })
}

// load times "rdfstore load" into the store in dir.
func (w *workspace) load(ctx context.Context, dir string, stdin io.Reader, args ...string) (l loaded, err error) {
	cmd := command(ctx, w.rdfstore, append([]string{"load", "--db", dir}, args...)...)
	cmd.Stdin = stdin
	if l.usage, err = execute(cmd); err != nil {
		return l, err
	}
	if l.Bytes, err = folderSize(dir); err != nil {
		return l, err
	}
	db, err := store.Open(dir, store.ReadOnly())
	if err != nil {
		return l, err
	}
	defer db.Close()
	stats, err := db.Stats()
	l.Triples = stats.Quads
	return l, err
}

// loadFiles loads a new store from files that it first brings into the page cache.
func (w *workspace) loadFiles(ctx context.Context, name string, files []string) (loaded, error) {
	dir, err := w.fresh(name)
	if err != nil {
		return loaded{}, err
	}
	for _, file := range files {
		if err := readInto(io.Discard, file); err != nil {
			return loaded{}, err
		}
	}
	w.say("loading %s", filepath.Base(files[len(files)-1]))
	return w.load(ctx, dir, nil, files...)
}

func (s *suite) storeDir() string { return s.path("store") }

// loadStore makes sure that storeDir holds the workload's data. No benchmark
// writes to that store, so later runs can use it.
func (s *suite) loadStore(ctx context.Context) (loaded, error) {
	if l, ok := recall(s.path("store.json")); ok && !s.reload && exists(s.storeDir()) {
		return l, nil
	}
	record, err := s.fresh("store.json")
	if err != nil {
		return loaded{}, err
	}
	l, err := s.loadFiles(ctx, "store", s.data)
	if err != nil {
		return l, err
	}
	return l, l.save(record)
}

// openStore returns the loaded store, for reading.
func (s *suite) openStore(ctx context.Context) (*store.DB, loaded, error) {
	l, err := s.loadStore(ctx)
	if err != nil {
		return nil, l, err
	}
	db, err := store.Open(s.storeDir(), store.ReadOnly())
	return db, l, err
}

// copyStore returns the folder of a copy of the loaded store, to write to.
func (s *suite) copyStore() (string, error) {
	dir, err := s.fresh("copy")
	if err != nil {
		return "", err
	}
	return dir, os.CopyFS(dir, os.DirFS(s.storeDir()))
}

// withStore opens a store for the length of f.
func withStore(dir string, f func(*store.DB) error) error {
	db, err := store.Open(dir)
	if err != nil {
		return err
	}
	if err := f(db); err != nil {
		db.Close()
		return err
	}
	return db.Close()
}

func folderSize(dir string) (size int64, err error) {
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			size += info.Size()
		}
		return err
	})
	return size, err
}

func newLoadTable(first string, more ...string) *table {
	return newTable(append([]string{first, "triples", "time", "bytes a triple", "peak memory", "peak anonymous"}, more...)...)
}

func (l loaded) cells(name string, more ...string) []string {
	if l.earlier {
		name += " (earlier run)"
	}
	return append([]string{name, count(l.Triples), duration(l.Time), number(l.bytesPerTriple()), size(l.Resident), size(l.Anonymous)}, more...)
}
