package exec

import (
	"strconv"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// scopingView shows the snapshot as the query's scoping graph: it renames blank
// nodes as rows leave, into a scope that nothing else shares.
type scopingView struct {
	q      *query
	scope  rdf.Scope
	blanks *rowTable
	labels []string
}

func (v *scopingView) term(id ids.ID) rdf.Term {
	if !id.IsBlank() || v.q.opts.StableBlanks && !id.IsLocal() {
		return v.q.Term(id)
	}
	if v.blanks == nil {
		v.scope, v.blanks = rdf.NewScope(), v.q.newRowTable(1)
	}
	n, added := v.blanks.add([]ids.ID{id})
	if added {
		const bytesPerLabel = 56
		v.q.Reserve(bytesPerLabel)
		v.labels = append(v.labels, "b"+strconv.Itoa(int(n)))
	}
	return v.scope.Blank(v.labels[n])
}
