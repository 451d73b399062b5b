package exec

import (
	"strconv"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// scopingView shows the snapshot as the query's scoping graph: it renames blank
// nodes as rows leave, into a scope that nothing else shares. They are b0, b1 and
// so on while memory allows. Later ones get a label made from their ID, which needs
// no table.
type scopingView struct {
	q           *query
	scope       rdf.Scope
	blanks      *rowTable
	labels      []string
	reservation reservation
	full        bool
}

func (v *scopingView) term(id ids.ID) rdf.Term {
	const bytesPerLabel = 56
	if id.IsTriple() {
		return v.q.tripleOf(id, v.term)
	}
	if !id.IsBlank() || v.q.opts.StableBlanks && !id.IsLocal() {
		return v.q.Term(id)
	}
	if v.blanks == nil {
		v.scope, v.blanks = rdf.NewScope(), v.q.newRowTable(1)
	}
	n := v.blanks.numberOf([]ids.ID{id}, v.full)
	if n == absent {
		return v.scope.Blank("n" + strconv.FormatUint(uint64(id), 36))
	}
	if int(n) == len(v.labels) {
		v.labels = append(v.labels, "b"+strconv.Itoa(int(n)))
		if v.q.opts.KeepsBlanks {
			v.q.Reserve(bytesPerLabel)
		} else {
			size := v.blanks.size() + bytesPerLabel*int64(len(v.labels))
			v.full = v.reservation.resize(&v.q.memory, size) || size > v.q.memory.limit/8
		}
	}
	return v.scope.Blank(v.labels[n])
}
