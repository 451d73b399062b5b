package reason

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/datalog"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// ErrInconsistent matches every *InconsistentError.
var ErrInconsistent = errors.New("the data is inconsistent")

// InconsistentError reports data that contradicts itself under a regime.
type InconsistentError struct {
	Regime string
	Reason string     // what kind of contradiction it is
	Quads  []rdf.Quad // asserted quads that together cause it
}

// The message shows so many quads, and so many characters of each.
const (
	shownQuads  = 10
	shownLength = 500
)

func (e *InconsistentError) Error() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%v under %s: %s", ErrInconsistent, e.Regime, e.Reason)
	for _, q := range e.Quads[:min(len(e.Quads), shownQuads)] {
		fmt.Fprintf(&b, "\n  %.*s", shownLength, q)
	}
	if more := len(e.Quads) - shownQuads; more > 0 {
		fmt.Fprintf(&b, "\n  and %d more", more)
	}
	return b.String()
}

func (e *InconsistentError) Unwrap() error { return ErrInconsistent }

// storedClash is how a store records an inconsistency, with terms as their keys.
type storedClash struct {
	Reason string      `json:"reason"`
	Quads  [][4]string `json:"quads"`
}

// recordClash stores an inconsistency if there is one, in the place of known.
func recordClash(ctx context.Context, txn *storage.Txn, name string, c *datalog.Closure, known []byte) error {
	clash, err := c.Clash(ctx, txn)
	if err != nil {
		return err
	}
	var record []byte
	if clash != nil {
		stored := storedClash{Reason: clash.Reason}
		key := func(t rdf.Term) string { return string(termkey.Append(nil, t)) }
		for _, q := range clash.Quads {
			stored.Quads = append(stored.Quads, [4]string{key(q.Subject), key(q.Predicate), key(q.Object), key(q.Graph)})
		}
		if record, err = json.Marshal(stored); err != nil {
			return err
		}
	}
	if !bytes.Equal(record, known) {
		txn.SetMeta(clashKey(name), record)
	}
	return nil
}

// checkConsistent returns an *InconsistentError if the store records one.
func checkConsistent(snap *storage.Snapshot, name string) error {
	record := snap.Meta(clashKey(name))
	if record == nil {
		return nil
	}
	var stored storedClash
	if json.Unmarshal(record, &stored) != nil {
		return errs.Corrupt("the record of an inconsistency is unreadable")
	}
	e := &InconsistentError{Regime: name, Reason: stored.Reason}
	for _, q := range stored.Quads {
		e.Quads = append(e.Quads, rdf.Triple{termkey.Term(q[0]), termkey.Term(q[1]), termkey.Term(q[2])}.In(termkey.Term(q[3])))
	}
	return e
}
