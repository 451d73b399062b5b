//go:build !race

// The race detector makes texts of this size too slow to read.

package input_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/rdf"
)

func TestLargeStatements(t *testing.T) {
	literal := strings.Repeat("twenty bytes of it. ", 1<<20)
	for _, extension := range []string{"nt", "ttl", "rdf", "jsonld"} {
		quads := mustLoad(t, "a."+extension, strings.Replace(samples[extension], "Zoë €", literal, 1), input.Options{})
		if !slices.ContainsFunc(quads, func(q rdf.Quad) bool { return q.Object == rdf.String(literal) }) {
			t.Errorf("%s: the literal did not come back", extension)
		}
	}
	const members = 100_000
	var list bytes.Buffer
	for i := range members {
		fmt.Fprintf(&list, "<e:member/%d>\n", i)
	}
	quads := mustLoad(t, "a.ttl", "<e:s> <e:p> ("+list.String()+") .", input.Options{})
	if len(quads) != 2*members+1 {
		t.Fatalf("got %d quads", len(quads))
	}
	cell := quads[2*members].Object
	for i := range members {
		first, rest := quads[2*i], quads[2*i+1]
		if first.Subject != cell || rest.Subject != cell || first.Object != rdf.IRI(fmt.Sprint("e:member/", i)) {
			t.Fatalf("member %d: %v %v", i, first, rest)
		}
		cell = rest.Object
	}
}
