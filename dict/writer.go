package dict

import (
	"context"
	"errors"

	"github.com/rdfstore/rdfstore/internal/base/keytab"
	"github.com/rdfstore/rdfstore/internal/term/ids"
)

// Writer adds terms to a View without changing it. To undo what a Writer did,
// drop it. A Writer is for one goroutine.
type Writer struct {
	base  *View // where w started
	last  *View // what View last returned
	view  View  // last, and the blank nodes and full segments added since
	open  [numSequences]*segment
	spare [numSequences]keytab.Table // empty; the memory for the next open segment
	bulk
}

// Writer returns a Writer that starts from v. It copies nothing large.
func (v *View) Writer() *Writer { return &Writer{base: v, last: v, view: *v} }

var errNoID = errors.New("not an IRI, a literal or a blank node of this store")

// Intern returns the ID of the term with the given key, which it adds if it is
// new. A blank node must be one of this dictionary's; NewBlank makes them.
func (w *Writer) Intern(key []byte) (ids.ID, error) {
	if isTripleKey(key) {
		return w.internTripleKey(key)
	}
	if id, ok := w.view.withoutText(key); ok {
		if id == ids.None {
			return id, errNoID
		}
		return id, nil
	}
	return w.internText(key)
}

// internText interns a key as the sequences hold it.
func (w *Writer) internText(key []byte) (ids.ID, error) {
	hash := keytab.Hash(key)
	id, err := w.find(hash, key)
	if id == ids.None && err == nil {
		id = w.add(hash, key)
	}
	return id, err
}

// Lookup is like View().Lookup, but cheaper.
func (w *Writer) Lookup(key []byte) (ids.ID, error) {
	if id, ok := w.view.withoutText(key); ok {
		return id, nil
	}
	if isTripleKey(key) {
		return w.lookupTripleKey(key)
	}
	return w.find(keytab.Hash(key), key)
}

// NewBlank returns a blank node that differs from every other.
func (w *Writer) NewBlank() ids.ID { return w.NewBlanks(1) }

// NewBlanks makes n blank nodes with consecutive IDs and returns the first.
func (w *Writer) NewBlanks(n uint64) ids.ID {
	first := ids.Make(ids.Blank, w.view.blanks+1)
	w.view.blanks += n
	return first
}

func (w *Writer) find(hash uint32, key []byte) (ids.ID, error) {
	if id := w.findInMemory(hash, key); id != ids.None {
		return id, nil
	}
	if w.storedTerms() == 0 {
		return ids.None, nil
	}
	storedHash := w.view.hash(key)
	if err := w.countSearches(1); err != nil || !w.filter.has(storedHash) {
		return ids.None, err
	}
	return w.view.findStored(storedHash, key)
}

func (w *Writer) findInMemory(hash uint32, key []byte) ids.ID {
	which := sequenceOfKey(key)
	if seg := w.open[which]; seg != nil {
		if n := seg.find(hash, key); n != 0 {
			return makeID(which, n)
		}
	}
	if n := w.view.sequences[which].findInTail(hash, key); n != 0 {
		return makeID(which, n)
	}
	return ids.None
}

func (w *Writer) add(hash uint32, key []byte) ids.ID {
	which := sequenceOfKey(key)
	if w.open[which] == nil {
		w.open[which] = &segment{w.view.sequences[which].count, w.spare[which]}
		w.spare[which] = keytab.Table{}
	}
	seg := w.open[which]
	seg.keys.Add(hash, key)
	if seg.keys.Full() {
		w.seal(which)
	}
	return makeID(which, seg.end())
}

// count returns how many numbers a sequence has given out.
func (w *Writer) count(which int) uint64 {
	if seg := w.open[which]; seg != nil {
		return seg.end()
	}
	return w.view.sequences[which].count
}

func (w *Writer) seal(which int) {
	if seg := w.open[which]; seg != nil {
		w.view.sequences[which].push(seg)
		w.open[which] = nil
	}
}

// View returns the dictionary as it is now. The Writer may go on.
func (w *Writer) View() *View {
	for which := range w.open {
		w.seal(which)
	}
	if from, to := w.last.issued(), w.view.issued(); from != to {
		w.view.lineage = w.view.lineage.extend(from, to)
		view := w.view
		w.last = &view
	}
	return w.last
}

// Flush moves the terms that are in memory to sink, as View.Flush does, and
// lets go of their memory.
func (w *Writer) Flush(ctx context.Context, sink Sink) error {
	defer clear(w.spare[:])
	return w.Spill(ctx, sink, nil, 0)
}

// Spill is Flush for a write that has many more terms to come. It keeps the
// memory for them. Of what helps to find the terms that it moved, it keeps up
// to hold bytes in memory and puts the rest in scratch, which must stay open
// until the next Flush. Only a view that was flushed after the last Spill has a
// valid Manifest. With no scratch, Spill stores everything.
func (w *Writer) Spill(ctx context.Context, sink Sink, scratch Scratch, hold int64) error {
	unshared := w.open // no view that leaves w has these
	before := w.View()
	after, f := *before, flusher{before.common, ctx, sink}
	err := f.writeTails(&after, scratch != nil)
	if err != nil {
		return err
	}
	spilled := after
	if scratch == nil {
		err = f.writeHeld(&after)
	} else if after.heldSize() > hold {
		err = f.evict(&after, scratch, hold/2)
	}
	if err != nil {
		return err
	}
	w.last, w.view = &after, after
	err = w.afterSpill(before, &spilled)
	for which, seg := range unshared {
		if seg != nil && scratch != nil {
			seg.keys.Reset()
			w.spare[which] = seg.keys
		}
	}
	return err
}

// Memory returns the bytes of terms that w holds. Flush releases at least two
// thirds of them.
func (w *Writer) Memory() int64 {
	size := w.view.Pending() + w.knownSize()
	for _, seg := range w.open {
		if seg != nil {
			size += seg.keys.Size()
		}
	}
	return size
}
