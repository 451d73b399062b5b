// Package canon writes canonical N-Quads, and names blank nodes by RDF Dataset
// Canonicalization (RDFC-1.0), so that equivalent datasets have the same text.
//
//	nquads.go   the spelling of terms
//	canon.go    the algorithm's main steps, and the hash of a node's own quads
//	ndegree.go  the search that orders the nodes which that hash does not tell apart
//
// RDFC-1.0 knows no triple terms. One that has no blank node is hashed as it is
// written. For any other, the algorithm sees a blank node that has the parts as
// properties; those nodes take no label in the result.
package canon

import (
	"bytes"
	"context"
	"encoding/hex"
	"hash"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/rdf"
)

// The default limit on the steps of the search.
const (
	baseSteps    = 2_000_000
	stepsPerQuad = 100
)

// Canonicalize returns valid quads as canonical N-Quads, and the label that each
// blank node has there. A maxSteps of 0 stands for the default limit.
func Canonicalize(ctx context.Context, quads []rdf.Quad, h hash.Hash, maxSteps int64) ([]byte, map[rdf.Term]string, error) {
	c := &canonicalizer{ctx: ctx, hash: h, maxSteps: maxSteps, byTerm: map[rdf.Term]*node{}}
	if maxSteps == 0 {
		c.maxSteps = baseSteps + stepsPerQuad*int64(len(quads))
	}
	c.index(quads)
	if c.issueAll(); c.err != nil {
		return nil, nil, c.err
	}
	labels := make(map[rdf.Term]string, len(c.issued))
	for _, n := range c.issued {
		if n.term.Kind() == rdf.KindBlank {
			labels[n.term] = "c14n" + strconv.Itoa(len(labels))
		}
	}
	label := func(dst []byte, node rdf.Term) []byte { return append(dst, labels[node]...) }
	var text lines
	for i := 0; i < len(quads) && c.alive(); i++ {
		text.add(quads[i], label)
	}
	if c.err != nil {
		return nil, nil, c.err
	}
	return bytes.Join(slices.CompactFunc(text.sorted(), bytes.Equal), nil), labels, nil
}

// lines is quads as text, to be sorted.
type lines struct {
	text []byte
	ends []int
}

func (l *lines) add(q rdf.Quad, label Labeller) {
	l.text = AppendQuad(l.text, q, label)
	l.ends = append(l.ends, len(l.text))
}

func (l *lines) sorted() [][]byte {
	all, start := make([][]byte, len(l.ends)), 0
	for i, end := range l.ends {
		all[i], start = l.text[start:end], end
	}
	slices.SortFunc(all, bytes.Compare)
	return all
}

type canonicalizer struct {
	ctx  context.Context
	hash hash.Hash

	nodes  []*node // in order of appearance
	byTerm map[rdf.Term]*node

	issued    []*node // the nodes that have a canonical label, in its order
	temporary []*node // likewise, for the labels of the search

	steps, maxSteps int64
	calls           int // of alive
	input, digest   []byte
	err             error
}

// node is a blank node, or a triple term that has one in it.
type node struct {
	term        rdf.Term
	number      int
	quads       []*rdf.Quad
	related     []relation
	firstDegree string
	canonical   string // its label with "_:", or empty
	temporary   int    // 1 + its place in canonicalizer.temporary, or 0
}

// relation is another node of one of a node's quads.
type relation struct {
	to        *node
	position  byte // of that node: s, o or g
	predicate string
}

func (c *canonicalizer) alive() bool {
	if c.calls%1024 == 0 && c.err == nil {
		c.err = context.Cause(c.ctx)
	}
	c.calls++
	return c.err == nil
}

func hasBlank(t rdf.Term) bool { return nested.Has(t, rdf.KindBlank) }

func (c *canonicalizer) index(quads []rdf.Quad) {
	seen := map[rdf.Quad]bool{}
	for i := 0; i < len(quads) && c.alive(); i++ {
		if q := &quads[i]; (hasBlank(q.Subject) || hasBlank(q.Object) || hasBlank(q.Graph)) && !seen[*q] {
			seen[*q] = true
			c.add(q)
		}
	}
}

func (c *canonicalizer) add(q *rdf.Quad) {
	nodes := [...]*node{c.node(q.Subject), c.node(q.Object), c.node(q.Graph)}
	for i, n := range nodes {
		if n == nil || slices.Contains(nodes[:i], n) {
			continue
		}
		n.quads = append(n.quads, q)
		for j, other := range nodes {
			if other != nil && other != n {
				n.related = append(n.related, relation{other, "sog"[j], q.Predicate.Value()})
			}
		}
	}
}

// node returns the node of t, or nil if it has none.
func (c *canonicalizer) node(t rdf.Term) *node {
	if !hasBlank(t) {
		return nil
	}
	n := c.byTerm[t]
	if n != nil {
		return n
	}
	n = &node{term: t, number: len(c.nodes)}
	c.byTerm[t], c.nodes = n, append(c.nodes, n)
	if parts, ok := t.Triple(); ok {
		for i, part := range parts {
			c.add(&rdf.Quad{Subject: t, Predicate: nested.PartPredicates[i], Object: part})
		}
	}
	return n
}

// issueAll gives every node its canonical label.
func (c *canonicalizer) issueAll() {
	byHash := map[string][]*node{}
	for i := 0; i < len(c.nodes) && c.alive(); i++ {
		n := c.nodes[i]
		n.firstDegree = c.firstDegreeHash(n)
		byHash[n.firstDegree] = append(byHash[n.firstDegree], n)
	}
	hashes := slices.Sorted(maps.Keys(byHash))
	for _, hash := range hashes {
		if alike := byHash[hash]; len(alike) == 1 {
			c.issue(alike[0])
		}
	}
	for _, hash := range hashes {
		c.issueAlike(byHash[hash])
	}
}

// issueAlike labels nodes that share a first-degree hash, and all that they reach.
func (c *canonicalizer) issueAlike(alike []*node) {
	type result struct {
		hash    string
		reached []*node
	}
	var results []result
	for _, n := range alike {
		if n.canonical == "" && c.err == nil {
			c.issueTemporary(n)
			hash := c.nDegreeHash(n, 0)
			results = append(results, result{hash, slices.Clone(c.temporary)})
			c.withdraw(0)
		}
	}
	slices.SortStableFunc(results, func(a, b result) int { return strings.Compare(a.hash, b.hash) })
	for _, r := range results {
		for _, n := range r.reached {
			c.issue(n)
		}
	}
}

func (c *canonicalizer) issue(n *node) {
	if n.canonical == "" {
		n.canonical = "_:c14n" + strconv.Itoa(len(c.issued))
		c.issued = append(c.issued, n)
	}
}

// firstDegreeHash hashes the quads of n, with n called a and any other node z.
func (c *canonicalizer) firstDegreeHash(n *node) string {
	mask := func(t rdf.Term) rdf.Term {
		switch {
		case t == n.term:
			return rdf.Blank("a")
		case hasBlank(t):
			return rdf.Blank("z")
		}
		return t
	}
	text := lines{text: c.input[:0]}
	for _, q := range n.quads {
		masked := rdf.Quad{Subject: mask(q.Subject), Predicate: q.Predicate, Object: mask(q.Object), Graph: mask(q.Graph)}
		text.add(masked, func(dst []byte, t rdf.Term) []byte { return append(dst, t.Value()...) })
	}
	c.input = text.text
	return c.sum(text.sorted()...)
}

// sum returns the hash of some pieces of text, in hexadecimal.
func (c *canonicalizer) sum(pieces ...[]byte) string {
	c.hash.Reset()
	for _, piece := range pieces {
		c.hash.Write(piece)
	}
	c.digest = c.hash.Sum(c.digest[:0])
	return hex.EncodeToString(c.digest)
}
