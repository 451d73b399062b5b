package reason

import (
	"context"
	"errors"

	"github.com/rdfstore/rdfstore/internal/reason/homomorphism"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// Entails reports whether g entails h under the named regime: whether g is
// inconsistent, or h has a match in its closure, generalised triples included.
func Entails(ctx context.Context, g, h []rdf.Quad, name string, chosen []string) (bool, error) {
	if isSimple(name) && len(chosen) > 0 {
		return entailsByValue(ctx, g, h, chosen)
	}
	datatypes, err := recognised(name, chosen)
	if err != nil {
		return false, err
	}
	if datatypes != nil {
		r := regime.New(name, datatypes)
		g, h = unfoldPremises(g, r, name), unfold(byValue(h, r), r)
		if g, err = closureOf(ctx, g, name, chosen, vocabularyOf(h)); err != nil {
			if errors.Is(err, ErrInconsistent) {
				return true, nil
			}
			return false, err
		}
	}
	return homomorphism.Exists(ctx, h, g)
}

// entailsByValue is simple entailment that recognises some datatypes.
func entailsByValue(ctx context.Context, g, h []rdf.Quad, chosen []string) (bool, error) {
	datatypes, err := recognised(regime.RDF, chosen)
	if err != nil {
		return false, err
	}
	r, illTyped := regime.New(regime.RDF, datatypes), false
	for _, q := range g {
		for leaf := range nested.Leaves(q.Object) {
			r.About(leaf, func(predicate, _ rdf.Term) { illTyped = illTyped || predicate == regime.Clash })
		}
	}
	if illTyped {
		return true, nil
	}
	return homomorphism.Exists(ctx, byValue(h, r), byValue(g, r))
}

// vocabularyOf returns the IRIs of h, which denote something whether or not the
// premises use them, and a membership property for its blank nodes to match.
func vocabularyOf(h []rdf.Quad) []rdf.Term {
	iris := []rdf.Term{rdf.IRI(vocab.RDF + "_1")}
	for _, q := range h {
		for _, t := range q.Triple() {
			if t.Kind() == rdf.KindIRI {
				iris = append(iris, t)
			}
		}
	}
	return iris
}

// closureOf works out the closure of quads in a store of its own.
func closureOf(ctx context.Context, quads []rdf.Quad, name string, chosen []string, vocabulary []rdf.Term) (closure []rdf.Quad, _ error) {
	engine, err := storage.OpenMemory(storage.Options{})
	if err != nil {
		return nil, err
	}
	defer engine.Close()
	err = engine.Write(ctx, func(txn *storage.Txn) error {
		if err := assert(txn, quads); err != nil {
			return err
		}
		// No term of the vocabulary becomes a follower, so the facts stored are enough to match.
		if err := New(Options{vocabulary: vocabulary}).Enable(ctx, txn, name, Settings{Datatypes: chosen}); err != nil {
			return err
		}
		now, err := txn.Current()
		if err != nil {
			return err
		}
		id := closureID{regime: name}
		if state, err := readState(id, now, now.Dict(), nil); err != nil {
			return err
		} else if len(state.clashes) > 0 {
			return ErrInconsistent
		}
		visible, hidden := id.layers()
		closure, err = readLayers(now, storage.Asserted, visible, hidden)
		return err
	})
	return closure, err
}

func assert(txn *storage.Txn, quads []rdf.Quad) (err error) {
	known := map[rdf.Term]ids.ID{{}: ids.None}
	for _, q := range quads {
		var quad ids.Quad
		for i, t := range [...]rdf.Term{q.Subject, q.Predicate, q.Object, q.Graph} {
			id, found := known[t]
			if !found && t.Kind() == rdf.KindBlank {
				id = txn.Dict().NewBlank()
			} else if !found {
				if id, err = txn.Dict().Intern(termkey.Append(nil, t)); err != nil {
					return err
				}
			}
			known[t], quad[i] = id, id
		}
		if err := txn.Add(storage.Asserted, quad); err != nil {
			return err
		}
	}
	return nil
}

// readLayers returns the quads of some layers, less those of helper predicates.
func readLayers(snap *storage.Snapshot, layers ...storage.Layer) (quads []rdf.Quad, _ error) {
	for _, layer := range layers {
		err := snap.Layer(layer).Match(ids.Quad{}, 0, func(quad ids.Quad) (err error) {
			var terms [4]rdf.Term
			for i := 0; i < len(quad) && quad[i] != ids.None && err == nil; i++ {
				terms[i], err = snap.Dict().Term(quad[i])
			}
			if !regime.IsHelper(terms[ids.P]) {
				quads = append(quads, rdf.Triple(terms[:3]).In(terms[ids.G]))
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return quads, nil
}
