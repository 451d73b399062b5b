package storage

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

var flips = flag.Int("flips", 24, "how many bits of each file the damage test flips")

func readFiles(t *testing.T, dir string) map[string]string {
	entries, err := os.ReadDir(dir)
	noError(t, err)
	files := map[string]string{}
	for _, entry := range entries {
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		noError(t, err)
		files[entry.Name()] = string(data)
	}
	return files
}

func writeFiles(t *testing.T, dir string, files map[string]string) {
	noError(t, os.RemoveAll(dir))
	noError(t, os.Mkdir(dir, 0o777))
	for name, data := range files {
		noError(t, os.WriteFile(filepath.Join(dir, name), []byte(data), 0o666))
	}
}

// damages returns copies of files in which the named one is missing, cut short or has a bit flipped.
func damages(files map[string]string, name string) (copies []map[string]string) {
	r := rand.New(rand.NewPCG(uint64(len(name)), 9))
	missing, data := maps.Clone(files), files[name]
	delete(missing, name)
	copies = append(copies, missing)
	if data == "" {
		return copies
	}
	with := func(data string) {
		damaged := maps.Clone(files)
		damaged[name] = data
		copies = append(copies, damaged)
	}
	for _, n := range []int{0, 3, len(data) / 2, len(data) - 1} {
		with(data[:n])
	}
	for i := range min(*flips, 8*len(data)) {
		flipped, at := []byte(data), r.IntN(len(data))
		if i%3 == 0 { // a table ends in the lengths that Badger trusts most
			at = len(data) - 1 - r.IntN(min(len(data), 1<<(3+r.IntN(6))))
		}
		flipped[at] ^= 1 << r.IntN(8)
		with(string(flipped))
	}
	return copies
}

func TestDamagedFiles(t *testing.T) {
	dir, o := t.TempDir(), Options{BlockKeys: 16}
	e := openDir(t, dir, o)
	want := populate(t, e, 400)
	noError(t, e.Close())
	e = openDir(t, dir, o) // a second table, with just the end of the log
	noError(t, e.Write(t.Context(), adding(numbered(0, 1))))
	noError(t, e.Close())
	want = want.with(numbered(0, 1))

	files := readFiles(t, dir)
	for name := range files {
		t.Run(name, func(t *testing.T) {
			noticed := 0
			for i, damaged := range damages(files, name) {
				writeFiles(t, dir, damaged)
				e, err := Open(dir, Options{ReadOnly: true})
				if rightOrCorrupt(t, e, err, want) {
					noticed++
				}
				if i%4 != 0 {
					continue
				}
				if e, err = Open(dir, o); err == nil {
					if err := e.Compact(t.Context()); err != nil && !errors.Is(err, errs.ErrCorrupt) {
						t.Fatalf("Compact gave %v", err)
					}
				}
				rightOrCorrupt(t, e, err, want)
			}
			t.Logf("%d noticed", noticed)
		})
	}
}

// It must not be taken for a torn write, and the tables that it no longer lists for garbage.
func TestDamagedStoreIsLeftAsItIs(t *testing.T) {
	dir := t.TempDir()
	e := openDir(t, dir, tiny)
	populate(t, e, 20)
	noError(t, e.Close())
	noError(t, os.Truncate(filepath.Join(dir, "MANIFEST"), 16))
	before := readFiles(t, dir)
	if _, err := Open(dir, tiny); !errors.Is(err, errs.ErrCorrupt) {
		t.Fatalf("got %v", err)
	}
	if !maps.Equal(before, readFiles(t, dir)) {
		t.Fatal("the files changed")
	}
}

// A copy of an open store is what a crash leaves. Damage to its write-ahead log
// looks like a torn write, but must still give some commit's state.
func TestDamageAfterCrash(t *testing.T) {
	live, dir := t.TempDir(), t.TempDir()
	e := openDir(t, live, Options{})
	for i := range 20 {
		noError(t, e.Write(t.Context(), adding(numbered(i, 1))))
	}
	files := readFiles(t, live)
	files["00001.mem"] = strings.TrimRight(files["00001.mem"], "\x00") + "\x00\x00\x00\x00" // less its padding
	files["00009.mem"] = ""                                                                 // as when the crash comes while one is made
	writeFiles(t, dir, files)
	recovered := openDir(t, dir, Options{ReadOnly: true})
	expect(t, recovered, facts{}.with(numbered(0, 20)))
	noError(t, recovered.Close())

	for i, damaged := range damages(files, "00001.mem") {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			writeFiles(t, dir, damaged)
			e, err := Open(dir, Options{})
			var stats Stats
			if err == nil {
				stats, _ = e.Stats()
			}
			rightOrCorrupt(t, e, err, facts{}.with(numbered(0, int(stats.Quads))))
		})
	}
}
