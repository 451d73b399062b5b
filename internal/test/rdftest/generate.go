// Package rdftest generates awkward terms and datasets for property tests.
package rdftest

import (
	"strings"

	"pgregory.net/rapid"

	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/rdf"
)

var (
	text = rapid.Map(rapid.SliceOfN(rapid.OneOf(
		rapid.SampledFrom([]string{"\x00", `"`, `"""`, "'", `\`, "\t", "\n", "\r", "\r\n", " .\n", "]]>", "😀", "&", "<", ",", "\x1b[2J", "\u009b", "\uFEFF"}),
		rapid.StringMatching(`[a-z ]{0,20}`),
		rapid.StringN(0, 3, -1),
	), 0, 4), func(pieces []string) string { return strings.Join(pieces, "") })

	iri = rapid.Map(rapid.OneOf(
		rapid.StringMatching(`http://example\.org/[ab]`),
		rapid.StringMatching(`http://example\.org/[ab1_é·%:#,'&~\x7f-]{0,4}\.?`),
		rapid.SampledFrom([]string{vocab.RDFType, vocab.RDFS, "urn:x:y", "http://example.org/a/../b"}),
	), rdf.IRI)

	scopes = []rdf.Scope{{}, rdf.NewScope(), rdf.NewScope()}
	blank  = rapid.Custom(func(t *rapid.T) rdf.Term {
		label := rapid.OneOf(rapid.SampledFrom([]string{"a", "b0", "_0-a", "_1-a", "_0-b0"}), rapid.StringMatching(`[a0_. é\n-]{1,3}`))
		return rapid.SampledFrom(scopes).Draw(t, "scope").Blank(label.Draw(t, "label"))
	})

	literal = rapid.Custom(func(t *rapid.T) rdf.Term {
		lexical := rapid.OneOf(text,
			rapid.StringMatching(`[+-]?[019]{0,3}\.?[05]{0,2}([eE][+-]?[01]{0,2})?`),
			rapid.SampledFrom([]string{"true", "false", "TRUE", "9223372036854775807", "2020-02-29", "2020-01-01T00:00:00+02:00"}),
		).Draw(t, "lexical")
		if tag := rapid.SampledFrom([]string{"", "", "", "en", "de-CH-1996"}).Draw(t, "tag"); tag != "" {
			return rdf.DirLangString(lexical, tag, rdf.Direction(rapid.IntRange(0, 2).Draw(t, "direction")))
		}
		return rdf.Literal(lexical, rapid.SampledFrom([]string{
			vocab.XSDString, vocab.XSDInteger, vocab.XSDDecimal, vocab.XSDDouble, vocab.XSDBoolean,
			vocab.XSDDate, vocab.XSDDateTime, "http://example.org/a&b",
		}).Draw(t, "datatype"))
	})
)

// Term generates valid IRIs, literals, triple terms, and blank nodes from several scopes.
func Term() *rapid.Generator[rdf.Term] {
	leaf := rapid.OneOf(literal, iri, blank)
	return rapid.OneOf(leaf, leaf, leaf, rapid.Custom(func(t *rapid.T) rdf.Term {
		term := leaf.Draw(t, "object")
		for range rapid.IntRange(1, 3).Draw(t, "depth") {
			term = rdf.TripleTerm(rapid.OneOf(iri, blank).Draw(t, "subject"), iri.Draw(t, "predicate"), term)
		}
		return term
	}))
}

// Dataset generates valid quads, in named graphs too if named is set.
func Dataset(named bool) *rapid.Generator[rdf.Dataset] {
	node := rapid.OneOf(iri, blank)
	graph := rapid.Just(rdf.Term{})
	if named {
		graph = rapid.OneOf(graph, node)
	}
	return rapid.Custom(func(t *rapid.T) rdf.Dataset {
		var d rdf.Dataset
		var q rdf.Quad
		for i := range rapid.IntRange(0, 20).Draw(t, "size") {
			// Neighbours often share their first terms, as sorted quads do.
			shared := min(3*i, rapid.IntRange(0, 3).Draw(t, "shared"))
			if shared < 1 {
				q.Graph = graph.Draw(t, "graph")
			}
			if shared < 2 {
				q.Subject = node.Draw(t, "subject")
			}
			if shared < 3 {
				q.Predicate = iri.Draw(t, "predicate")
			}
			q.Object = Term().Draw(t, "object")
			d = append(d, q)
		}
		return d
	})
}
