package expr

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
)

// KeyGroup is the most IDs that are given to KeyedTerms.Keys at once.
const KeyGroup = 64

// KeyedTerms is Terms that are held as keys (see package termkey), which spares
// an evaluator most of the cost of text. Its ID must copy any text that it keeps.
type KeyedTerms interface {
	Terms
	// Keys sets keys[i] to the key of column[i] if that is an IRI or a literal at
	// hand, and else to "". Fetching many together lets their cache misses overlap.
	Keys(column []ids.ID, keys *[KeyGroup]string)
}

// keyWindow holds the keys of one variable for some consecutive rows.
type keyWindow struct {
	ev      *Evaluator
	slot    int
	first   int // row
	lastRow int // that needed a key
	ids     [KeyGroup]ids.ID
	keys    [KeyGroup]string
}

const (
	// windowAfter is the row from which a window repays its memory.
	windowAfter = 8
	// sparseRows is the gap between rows that need text from which most of a
	// window would go unread.
	sparseRows = 6
)

// key returns the key of id, which is in the current row, or "" if it is not at hand.
func (w *keyWindow) key(id ids.ID) string {
	// Comparing IDs tells when the window is one of an earlier batch.
	if i := uint(w.ev.row - w.first); i < KeyGroup && w.ids[i] == id {
		w.lastRow = w.ev.row
		return w.keys[i]
	}
	return w.move()
}

func (w *keyWindow) move() string {
	row, gap := w.ev.row, w.ev.row-w.lastRow
	if w.lastRow = row; gap > sparseRows {
		return ""
	}
	column := w.ev.cols[w.slot]
	column = column[row:min(len(column), w.ev.rows)]
	w.first = row
	count := copy(w.ids[:], column)
	clear(w.ids[count:])
	w.ev.keyed.Keys(w.ids[:count], &w.keys)
	return w.keys[0]
}

// window returns the keyWindow of a variable, or nil if it has none yet.
func (ev *Evaluator) window(n *node) *keyWindow {
	v := ev.register(n)
	if v.window == nil && ev.row >= windowAfter && ev.keyed != nil {
		v.window = &keyWindow{ev: ev, slot: n.slot, lastRow: ev.row}
	}
	return v.window
}

func loadVariable(ev *Evaluator, n *node) *value {
	id := ev.cols[n.slot][ev.row]
	if id == ids.None {
		return nil
	}
	if hasKey(id) {
		ev.window(n)
	}
	return ev.register(n).setID(id)
}

func hasKey(id ids.ID) bool { return id.Tag() == ids.Literal || id.Tag() == ids.IRI && id != ids.None }

// variableKey returns the key of a variable's term, or "" if it is not at hand.
func (ev *Evaluator) variableKey(n *node) string {
	if id := ev.cols[n.slot][ev.row]; hasKey(id) {
		if w := ev.window(n); w != nil {
			return w.key(id)
		}
	}
	return ""
}

// splitKey returns the text in the key of an IRI or a literal, and its language
// tag or datatype.
func splitKey(key string) (text, extra string) {
	if key[0] == termkey.String || key[0] == termkey.IRI {
		return key[1:], ""
	}
	end := 3 // of the commonest tags
	if len(key) <= end || key[end] != termkey.Separator || key[end-1] == termkey.Separator {
		end = strings.IndexByte(key, termkey.Separator)
	}
	return key[end+1:], key[1:end]
}

func variableText(ev *Evaluator, n *node) (text, tag string, ok bool) {
	if key := ev.variableKey(n); key != "" && (key[0] == termkey.String || key[0] == termkey.Lang) {
		text, tag = splitKey(key)
		return text, tag, true
	}
	return evalText(ev, n)
}
