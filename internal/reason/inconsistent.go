package reason

import (
	"errors"
	"fmt"
	"strings"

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
	shownQuads  = 40
	shownLength = 500
)

func (e *InconsistentError) Error() string {
	return fmt.Sprintf("%v under %s: %s%s", ErrInconsistent, e.Regime, e.Reason, listed(e.Quads))
}

func listed(quads []rdf.Quad) string {
	var b strings.Builder
	for _, q := range quads[:min(len(quads), shownQuads)] {
		fmt.Fprintf(&b, "\n  %.*s", shownLength, q)
	}
	if more := len(quads) - shownQuads; more > 0 {
		fmt.Fprintf(&b, "\n  and %d more", more)
	}
	return b.String()
}

func (e *InconsistentError) Unwrap() error { return ErrInconsistent }
