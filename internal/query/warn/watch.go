package warn

import (
	"slices"
	"sync"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/expr"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/rdf"
)

// Watch gathers the errors of one run of a query. It does nothing until there is one.
type Watch struct {
	Source Source

	mu      sync.Mutex
	sites   *sites
	tallies map[origin]*tally
	leftOut Omissions // by CONSTRUCT
}

// Source is what a Watch needs from the store.
type Source interface {
	// Query returns the query that runs, with its parameters and dataset put in.
	Query() *algebra.Query
	// Probe runs a small query on the same data. It returns false if that fails or
	// would take long.
	Probe(*algebra.Query) (rows [][]rdf.Term, ok bool)
}

// origin identifies an expression of the plan.
type origin struct {
	expr      algebra.Expr
	aggregate algebra.SetFunc
	filter    bool
}

// tally is the errors of one origin.
type tally struct {
	origin
	site *site // nil if its errors are of no interest
	sure bool  // of the site
	env  *expr.Env

	rows     int64
	examples [][]rdf.Term // different values of the expression's variables
	seen     [][]ids.ID   // the same
	more     bool         // there were others

	guards sync.Pool // of *guard
}

const (
	maxExamples = 64
	maxTallies  = 200
	maxRows     = 1 << 60
)

// Observe takes in a fault. Many goroutines may call it at once.
func (w *Watch) Observe(f *plan.Fault) {
	if f.Template > 0 {
		w.observeTemplate(f)
		return
	}
	// A value computed from an unbound variable is unbound, as anyone would expect.
	expected := func(row int32) bool {
		return !f.Filter && slices.ContainsFunc(f.Cols[:f.Reads], func(column []ids.ID) bool { return column[row] == ids.None })
	}
	rows := slices.DeleteFunc(f.Rows, expected)
	if len(rows) == 0 {
		return
	}
	t := w.tallyOf(f)
	if t == nil || t.site == nil {
		return
	}
	if f.Aggregate == "" {
		rows = t.unguarded(f, rows)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	t.count(f, rows)
}

func (w *Watch) tallyOf(f *plan.Fault) *tally {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.tallies == nil {
		w.tallies = map[origin]*tally{}
		w.sites = findSites(w.Source.Query().Pattern)
		w.sites.addTemplate(w.Source.Query())
	}
	key := origin{f.Source, f.Aggregate, f.Filter}
	t := w.tallies[key]
	if t == nil && len(w.tallies) < maxTallies {
		t = &tally{origin: key, env: f.Env}
		if t.site, t.sure = w.sites.find(key); t.site != nil && w.sites.providedFor(t.site) {
			t.site = nil
		}
		w.tallies[key] = t
	}
	return t
}

func (t *tally) count(f *plan.Fault, rows []int32) {
	cols := f.Cols[:f.Reads]
	if f.Aggregate != "" {
		cols = f.Cols
	}
	for _, row := range rows {
		weight := ids.ID(1)
		if f.Weights != nil {
			weight = min(f.Weights[row], maxRows)
		}
		if t.rows = min(t.rows+int64(weight), maxRows); t.more || t.hasExample(cols, row) {
			continue
		}
		if t.more = len(t.seen) == maxExamples; t.more {
			continue
		}
		key, terms := make([]ids.ID, len(cols)), make([]rdf.Term, len(cols))
		for i, column := range cols {
			if key[i] = column[row]; key[i] != ids.None {
				terms[i] = f.Terms.Term(key[i])
			}
		}
		t.seen, t.examples = append(t.seen, key), append(t.examples, terms)
	}
}

func (t *tally) hasExample(cols [][]ids.ID, row int32) bool {
	return slices.ContainsFunc(t.seen, func(key []ids.ID) bool {
		return slices.EqualFunc(key, cols, func(id ids.ID, column []ids.ID) bool { return id == column[row] })
	})
}

// Errors reports what w has gathered, causes before their effects. The run
// must be over.
func (r *Report) Errors(w *Watch, f *Findings) {
	r.leftOut(&w.leftOut, f, "CONSTRUCT")
	if len(w.tallies) == 0 {
		return
	}
	bySite := map[*site][]*tally{}
	for _, t := range w.tallies {
		if t.rows > 0 {
			bySite[t.site] = append(bySite[t.site], t)
		}
	}
	d := describer{Findings: f, printer: printer{f.prefixes, w.sites.aggregates}, sites: w.sites}
	probes := 0
	for _, s := range w.sites.list {
		tallies := bySite[s]
		// An aggregate's argument comes before the aggregate itself.
		slices.SortFunc(tallies, func(a, b *tally) int { return len(a.aggregate) - len(b.aggregate) })
		for _, t := range merged(tallies) {
			if r.full() {
				return
			}
			exact := true
			if probes++; probes <= MaxWarnings {
				exact = t.confirm(w.Source)
			}
			if t.rows > 0 {
				d.report(r, t, exact)
			}
		}
	}
}

// merged adds up the tallies of copies of one expression, such as those that the
// branches of a UNION were given.
func merged(tallies []*tally) (out []*tally) {
	for _, t := range tallies {
		i := slices.IndexFunc(out, func(other *tally) bool {
			return other.aggregate == t.aggregate && algebra.FormatExpr(other.expr) == algebra.FormatExpr(t.expr)
		})
		if i < 0 {
			out = append(out, t)
			continue
		}
		sum := out[i]
		sum.rows, sum.more = min(sum.rows+t.rows, maxRows), sum.more || t.more
		for _, example := range t.examples {
			if !slices.ContainsFunc(sum.examples, func(known []rdf.Term) bool { return slices.Equal(known, example) }) {
				sum.examples = append(sum.examples, example)
			}
		}
	}
	return out
}
