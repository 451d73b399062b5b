package kv

import (
	"bytes"
	"cmp"
	"slices"
	"sort"

	"github.com/dgraph-io/badger/v4/y"
)

// tableSet is an immutable set of tables, whose ranges may overlap in any way.
type tableSet struct {
	all  []*tableFile // by first key
	size int64

	// covering[i] has, newest first, the tables up to all[i] that reach its first
	// key. No others can hold a key from there up to the next table's first.
	covering [][]*tableFile
}

// newTableSet takes over tables.
func newTableSet(tables []*tableFile) *tableSet {
	slices.SortFunc(tables, func(a, b *tableFile) int { return cmp.Or(bytes.Compare(a.first, b.first), cmp.Compare(a.id, b.id)) })
	s := &tableSet{all: tables, covering: make([][]*tableFile, len(tables))}
	var open []*tableFile
	for i, t := range tables {
		open = slices.DeleteFunc(slices.Clone(open), func(o *tableFile) bool { return bytes.Compare(o.last, t.first) < 0 })
		at := sort.Search(len(open), func(j int) bool { return open[j].maxVersion < t.maxVersion })
		open = slices.Insert(open, at, t)
		s.covering[i], s.size = open, s.size+t.size
	}
	return s
}

func (s *tableSet) without(tables []*tableFile) *tableSet {
	return newTableSet(slices.DeleteFunc(slices.Clone(s.all), func(t *tableFile) bool { return slices.Contains(tables, t) }))
}

// located is an entry and its table. It has no version if there is no entry.
type located struct {
	y.ValueStruct
	table *tableFile
}

// find returns the newest entry of the key in seek; see tableFile.get.
func (s *tableSet) find(seek []byte, copied bool) (best located, _ error) {
	key := y.ParseKey(seek)
	i := sort.Search(len(s.all), func(i int) bool { return bytes.Compare(s.all[i].first, key) > 0 })
	if i == 0 {
		return best, nil
	}
	hash := y.Hash(key)
	for _, t := range s.covering[i-1] {
		if t.maxVersion <= best.Version {
			break
		}
		if bytes.Compare(key, t.last) > 0 {
			continue
		}
		if v, err := t.get(seek, hash, copied); err != nil {
			return located{}, err
		} else if v.Version > best.Version {
			best = located{v, t}
		}
	}
	return best, nil
}

// overlapping returns the tables that may hold keys from from up to but not including to.
func (s *tableSet) overlapping(from, to []byte) (tables []*tableFile) {
	for _, t := range s.all {
		if bytes.Compare(t.first, to) >= 0 {
			break
		}
		if bytes.Compare(t.last, from) >= 0 {
			tables = append(tables, t)
		}
	}
	return tables
}
