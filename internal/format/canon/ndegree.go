package canon

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// The specification copies an issuer of temporary labels for each order that it
// tries. Here there is one, as a stack, and a trial is undone by popping it.

func (c *canonicalizer) issueTemporary(n *node) {
	c.temporary = append(c.temporary, n)
	n.temporary = len(c.temporary)
}

// withdraw takes back all but the first temporary labels.
func (c *canonicalizer) withdraw(keep int) {
	for _, n := range c.temporary[keep:] {
		n.temporary = 0
	}
	c.temporary = c.temporary[:keep]
}

func (n *node) hasLabel() bool { return n.canonical != "" || n.temporary != 0 }

func (n *node) appendLabel(dst []byte) []byte {
	if n.canonical != "" {
		return append(dst, n.canonical...)
	}
	return strconv.AppendInt(append(dst, "_:b"...), int64(n.temporary-1), 10)
}

// spend counts steps, and reports whether the search may go on.
func (c *canonicalizer) spend(steps int) bool {
	if c.steps += int64(steps); c.steps > c.maxSteps && c.err == nil {
		c.err = &errs.LimitError{Limit: "canonicalization work", Max: c.maxSteps, Unit: "steps"}
	}
	return c.alive()
}

// maxDepth bounds the stack. A chain of like nodes takes the square of its length
// in steps, so one as long as this is out of reach anyway.
const maxDepth = 100_000

// nDegreeHash hashes n by the paths to all the nodes without a label that it
// reaches, and gives those temporary labels.
func (c *canonicalizer) nDegreeHash(n *node, depth int) string {
	if depth > maxDepth && c.err == nil {
		c.err = &errs.LimitError{Limit: "canonicalization depth", Max: maxDepth, Unit: "blank nodes"}
	}
	type hashed struct {
		hash string
		node *node
	}
	related := make([]hashed, len(n.related))
	for i, r := range n.related {
		const bytesPerStep = 256 // or a long predicate would make the limit meaningless
		if !c.spend(1 + len(r.predicate)/bytesPerStep) {
			return ""
		}
		related[i] = hashed{c.relatedHash(r), r.to}
	}
	slices.SortFunc(related, func(a, b hashed) int {
		return cmp.Or(strings.Compare(a.hash, b.hash), a.node.number-b.node.number)
	})
	var data []byte
	var alike []*node
	for i, r := range related {
		if alike = append(alike, r.node); i+1 == len(related) || related[i+1].hash != r.hash {
			data = append(append(data, r.hash...), c.leastPath(alike, depth)...)
			alike = alike[:0]
		}
	}
	return c.sum(data)
}

func (c *canonicalizer) relatedHash(r relation) string {
	c.input = append(c.input[:0], r.position)
	if r.position != 'g' {
		c.input = appendIRI(c.input, r.predicate)
	}
	if r.to.hasLabel() {
		c.input = r.to.appendLabel(c.input)
	} else {
		c.input = append(c.input, r.to.firstDegree...)
	}
	return c.sum(c.input)
}

// leastPath tries each order of some sorted nodes. It returns the least path, and
// leaves the temporary labels that go with it.
func (c *canonicalizer) leastPath(nodes []*node, depth int) (least []byte) {
	if nodes[0] == nodes[len(nodes)-1] { // there is one order
		return c.path(nodes, nil, depth)
	}
	mark := len(c.temporary)
	var labelled []*node
	for more := true; more && c.err == nil; more = nextOrder(nodes) {
		if path := c.path(nodes, least, depth); path != nil && (least == nil || bytes.Compare(path, least) < 0) {
			least, labelled = path, append(labelled[:0], c.temporary[mark:]...)
		}
		c.withdraw(mark)
	}
	for _, n := range labelled {
		c.issueTemporary(n)
	}
	return least
}

// path labels nodes in order and describes them. It returns nil as soon as the
// result is sure to come after rival, which may be nil.
func (c *canonicalizer) path(nodes []*node, rival []byte, depth int) (path []byte) {
	if !c.spend(len(nodes)) {
		return nil
	}
	mark := len(c.temporary)
	for _, n := range nodes {
		if !n.hasLabel() {
			c.issueTemporary(n)
		}
		path = n.appendLabel(path)
	}
	for i, end := mark, len(c.temporary); i < end; i++ {
		if c.err != nil || rival != nil && len(path) >= len(rival) && bytes.Compare(path, rival) > 0 {
			return nil
		}
		n := c.temporary[i]
		path = append(append(append(n.appendLabel(path), '<'), c.nDegreeHash(n, depth+1)...), '>')
	}
	return path
}

// nextOrder rearranges nodes into the next order by their numbers, or reports
// that they are in the last.
func nextOrder(nodes []*node) bool {
	i := len(nodes) - 2
	for i >= 0 && nodes[i].number >= nodes[i+1].number {
		i--
	}
	if i < 0 {
		return false
	}
	j := len(nodes) - 1
	for nodes[j].number <= nodes[i].number {
		j--
	}
	nodes[i], nodes[j] = nodes[j], nodes[i]
	slices.Reverse(nodes[i+1:])
	return true
}
