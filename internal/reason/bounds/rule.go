package bounds

import (
	"crypto/sha256"
	"encoding/base32"
	"encoding/json"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/reason/regime"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

// rule concludes Head from Body. In it, x, y, z and the like are variables.
type rule struct {
	Head term3   `json:"h"`
	Body []term3 `json:"b"`
	// Test is a condition on the two terms of On.
	Test test    `json:"t,omitempty"`
	On   [2]term `json:"o,omitzero"`
}

// term is a term's key, or "?" and a variable's name.
type term string

type term3 = [3]term

type test string

const (
	distinct  test = "distinct"  // they are different terms
	different test = "different" // they are literals with different values
	within    test = "within"    // a literal is in a range, which is written as text
	named     test = "named"     // the first is an IRI
)

const x, y, z term = "?x", "?y", "?z"

func keyOf(t rdf.Term) term { return term(termkey.Append(nil, t)) }

func iri(text string) term { return keyOf(rdf.IRI(text)) }

func (t term) decoded() rdf.Term {
	if name, found := strings.CutPrefix(string(t), "?"); found {
		return rdf.Var(name)
	}
	return termkey.Term(string(t))
}

func decoded(t term3) rdf.Triple { return rdf.Triple{t[0].decoded(), t[1].decoded(), t[2].decoded()} }

var (
	isA           = iri(vocab.RDFType)
	thing         = iri(vocab.OWL + "Thing")
	nothing       = iri(vocab.OWL + "Nothing")
	sameAs        = iri(vocab.OWL + "sameAs")
	differentFrom = iri(vocab.OWL + "differentFrom")
	always        = term3{keyOf(Rule), keyOf(Summarised), keyOf(Rule)}
)

// madeUp starts the IRIs of the classes and properties that only rules use. No valid
// IRI has a space. Unlike a helper's, their facts pass between the names of a thing.
const madeUp = "rdfstore bound "

// fresh returns the name for something that the parts describe. It is the same
// whenever they are, so a small change to a schema is a small one to its program.
func fresh[T ~string](parts ...T) term {
	h := sha256.New()
	for _, part := range parts {
		h.Write([]byte(part))
		h.Write([]byte{0xff})
	}
	return iri(madeUp + base32.HexEncoding.EncodeToString(h.Sum(nil)[:15]))
}

// A witness is a literal, so that it sorts after all individuals and its facts are hidden.
const witnessType = madeUp + "witness"

// witness returns the individual that stands for all those which a restriction asks for.
func witness(restriction, filler term) term {
	return keyOf(rdf.Literal(restriction.decoded().Value()+" "+filler.decoded().String(), witnessType))
}

// IsWitnessOf reports whether t is a witness that is in a class by its very making.
func IsWitnessOf(t, class rdf.Term) bool {
	return t.Datatype() == witnessType && (keyOf(class) == thing || strings.HasSuffix(t.Value(), " "+class.String()))
}

func (r rule) text() string {
	text, _ := json.Marshal(r) // it has nothing but strings
	return string(text)
}

func decode(text rdf.Term) (regime.Rule, error) {
	var r rule
	if json.Unmarshal([]byte(text.Value()), &r) != nil {
		return regime.Rule{}, errs.Corrupt("a stored rule is unreadable")
	}
	result := regime.Rule{Head: []rdf.Triple{decoded(r.Head)}}
	for _, t := range r.Body {
		result.Body = append(result.Body, decoded(t))
	}
	on := [2]rdf.Term{r.On[0].decoded(), r.On[1].decoded()}
	switch r.Test {
	case distinct:
		result.Distinct = on
	case different:
		result.Distinct, result.Test, result.Tested = on, haveDifferentValues, on
	case named:
		result.Test, result.Tested = func(t, _ rdf.Term) bool { return t.Kind() == rdf.KindIRI }, on
	case within:
		contains, err := decodeRange(on[1].Value())
		// The range is among the terms tested only to tell such rules apart.
		result.Test, result.Tested = func(t, _ rdf.Term) bool { return contains(t) }, on
		return result, err
	}
	return result, nil
}
