// Package feed keeps a store's latest changes, for others to follow.
//
// They are quads in two layers, written by the commit that they describe. So they are
// exactly as durable as it is, and backups, verify and compact need not know of them.
//
// A section is the changes of one kind that one commit made to one graph. The layer
// of sections has {commit, section, graph} for each, and the layer of triples has
// {s, p, o, section}. Commits and sections are inline integers, and both only rise.
package feed

import (
	"encoding/binary"

	"github.com/rdfstore/rdfstore/index"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// name is that of the feature, which shuts out programs that would write without
// feeding, and of the setting.
const name = "feed"

var (
	triples  = storage.LayerNamed("feed")
	sections = storage.LayerNamed("feed/sections")
)

// Kind is what a change does. It is stored, as a section's number modulo kinds.
type Kind int64

// The kinds. A commit's changes to graphs come after all those to quads.
const (
	Add Kind = iota
	Delete
	CreateGraph // it now exists, and is empty
	DropGraph   // it no longer exists
	kinds
	End // of a commit; it is not stored
)

// setting is stored while the feed is on.
type setting struct {
	keep  int64 // changes
	since int64 // every commit after this one is kept
}

func settingOf(state *storage.Snapshot) (s setting, on bool) {
	data := state.Meta(name)
	if len(data) != 16 {
		return s, false
	}
	return setting{int64(binary.BigEndian.Uint64(data)), int64(binary.BigEndian.Uint64(data[8:]))}, true
}

func (s setting) save(txn *storage.Txn) {
	txn.SetMeta(name, binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, uint64(s.keep)), uint64(s.since)))
}

// Keep has the feed hold at least the latest n changes, or switches it off if n is 0.
// It must be all that txn does.
func Keep(txn *storage.Txn, n int64) error {
	txn.SetRequired(name, n > 0)
	if n == 0 {
		txn.SetMeta(name, nil)
		if err := txn.DropLayer(triples); err != nil {
			return err
		}
		return txn.DropLayer(sections)
	}
	s, on := settingOf(txn.Base())
	if s.keep = n; !on {
		s.since = txn.Base().Commit()
	}
	s.save(txn)
	return nil
}

type section struct {
	commit, number int64
	graph          ids.ID
}

func integer(n int64) ids.ID {
	id, _ := ids.FromInt(n) // it has 60 bits
	return id
}

func (s section) kind() Kind { return Kind(s.number) % kinds }

func (s section) quad() ids.Quad {
	if s.graph == ids.None {
		s.graph = ids.False // None cannot be an object
	}
	return ids.Quad{integer(s.commit), integer(s.number), s.graph, ids.None}
}

// members returns the pattern of its triples.
func (s section) members() (ids.Quad, index.Mask) {
	return ids.Quad{ids.G: integer(s.number)}, 1 << ids.G
}

// sectionList reads the sections by their rank.
type sectionList struct {
	index.Cursor
	length int64
}

func listSections(state *storage.Snapshot) *sectionList {
	l := &sectionList{length: state.Layer(sections).Len()}
	l.Reset(state.Layer(sections).Tree(ids.SPO))
	return l
}

func (l *sectionList) at(rank int64) (section, error) {
	q := ids.SPO.Quad(l.At(rank))
	if q[ids.O] == ids.False {
		q[ids.O] = ids.None
	}
	return section{q[ids.S].Int(), q[ids.P].Int(), q[ids.O]}, l.Err()
}

// after returns the rank of the first section of a later commit.
func (l *sectionList) after(commit int64) int64 {
	if l.length == 0 {
		return 0
	}
	_, end := l.Range(&ids.Key{integer(commit)}, 1)
	return end
}
