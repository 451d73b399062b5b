package storage

import (
	"slices"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/rdf"
)

// saying adds or deletes a quad whose object holds one triple term in another.
func saying(text string, do func(*Txn, Layer, ids.Quad) error) func(*Txn) error {
	return func(t *Txn) (err error) {
		s, q := rdf.IRI("urn:s"), ids.Quad{}
		for i, term := range (rdf.Triple{s, s, rdf.TripleTerm(s, s, rdf.TripleTerm(s, s, rdf.String(text)))}) {
			if q[i], err = t.Dict().Intern(termkey.Append(nil, term)); err != nil {
				return err
			}
		}
		return do(t, Asserted, q)
	}
}

func TestOnlyAStoreWithTripleTermsRequiresThem(t *testing.T) {
	known := features
	defer func() { features = known }()
	older := slices.DeleteFunc(slices.Clone(known), func(name string) bool { return name == tripleTermsFeature })

	dir, crashed := t.TempDir(), t.TempDir()
	e := openDir(t, dir, Options{})
	noError(t, e.Write(t.Context(), adding(numbered(0, 5))))
	noError(t, e.Compact(t.Context()))
	noError(t, e.Close())
	features = older
	expectIn(t, dir, facts{}.with(numbered(0, 5)))

	features = known
	e = openDir(t, dir, Options{})
	noError(t, e.Write(t.Context(), saying("first", (*Txn).Add)))
	noError(t, e.Write(t.Context(), saying("only in the log", (*Txn).Add)))
	writeFiles(t, crashed, readFiles(t, dir))
	noError(t, e.Close())
	features = older
	expectError(t, openError(dir, Options{}), errs.ErrNewerFormat)
	expectError(t, openError(crashed, Options{}), errs.ErrNewerFormat)

	features = known
	e = openDir(t, crashed, Options{})
	expectTripleTerms(t, e, 4)
	noError(t, e.Write(t.Context(), saying("first", (*Txn).Delete)))
	expectTripleTerms(t, e, 4)
	noError(t, e.Compact(t.Context()))
	expectTripleTerms(t, e, 2)
	noError(t, e.Close())
}

func expectTripleTerms(t *testing.T, e *Engine, want int64) {
	t.Helper()
	noError(t, e.Verify(t.Context()))
	s, err := e.Acquire()
	noError(t, err)
	defer s.Release()
	if got := s.Dict().TripleTerms(); got != want {
		t.Errorf("the dictionary has %d triple terms, want %d", got, want)
	}
}

func TestVerifyChecksTheIndexOfTripleTerms(t *testing.T) {
	for name, moved := range map[string]bool{"an entry is missing": false, "an entry has other parts": true} {
		t.Run(name, func(t *testing.T) {
			e := openDir(t, t.TempDir(), Options{})
			noError(t, e.Write(t.Context(), saying("a", (*Txn).Add)))
			noError(t, e.Write(t.Context(), func(txn *Txn) error {
				id := ids.Make(ids.Triple, 1)
				parts, err := txn.Base().Dict().Parts(id)
				noError(t, err)
				if moved {
					noError(t, txn.Add(TripleTerms, ids.Quad{parts[ids.S], parts[ids.P], parts[ids.S], id}))
				}
				return txn.Delete(TripleTerms, parts.In(id))
			}))
			expectError(t, e.Verify(t.Context()), errs.ErrCorrupt)
			noError(t, e.Close())
		})
	}
}
