package store

import (
	"sync/atomic"
	"time"

	"github.com/rdfstore/rdfstore/exec"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/plan"
	"github.com/rdfstore/rdfstore/internal/query/warn"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/write/catalog"
	"github.com/rdfstore/rdfstore/internal/write/storage"
	"github.com/rdfstore/rdfstore/rdf"
)

// A warner gathers the warnings of one query or update. It holds them until
// flush, since the caller's function must not run while the store is being read.
type warner struct {
	report   warn.Report
	findings *warn.Findings
	notify   func(Warning)
	flushed  int
}

// newWarner starts with what the text shows.
func newWarner(s *settings, findings *warn.Findings) *warner {
	w := &warner{findings: findings, notify: s.onWarning}
	w.report.Text(findings, s.parameters())
	return w
}

// checkParameters is given q before its parameters are put in.
func (w *warner) checkParameters(q *algebra.Query, s *settings) {
	w.report.StringParameters(q.Pattern, s.parameters())
}

func (s *settings) parameters() warn.Parameters {
	return warn.Parameters{Single: s.params, Lists: s.lists}
}

// warnOfText gives the warnings of a text that is checked and not run.
func warnOfText(s *settings, findings *warn.Findings, calls []algebra.CallSite) {
	w := newWarner(s, findings)
	w.report.Calls(calls, s.functions)
	w.flush()
}

func (w *warner) flush() {
	for _, warning := range w.report.Warnings[w.flushed:] {
		w.flushed++
		w.notify(Warning(warning))
	}
}

// A watch looks for warnings in one run of a query, or of an update's WHERE. A
// nil watch, as without [OnWarning], does nothing.
type watch struct {
	*warner
	inUpdate bool
	query    *algebra.Query
	misses   *atomic.Uint64 // the statement's
	faults   warn.Watch

	job   *job
	state *storage.Snapshot
}

func newWatch(st *statement, s *settings) *watch {
	switch {
	case s.onWarning == nil:
		return nil
	case s.updateWarner != nil:
		return &watch{warner: s.updateWarner, inUpdate: true, query: st.query}
	}
	findings := st.findings.Load()
	if findings == nil {
		findings = warn.InspectQuery(st.query)
		st.findings.Store(findings)
	}
	w := newWarner(s, findings)
	w.checkParameters(st.query, s)
	return &watch{warner: w, query: st.query, misses: &st.misses}
}

// begin is called under the job's lease, before it runs.
func (w *watch) begin(j *job, state *storage.Snapshot) {
	if w == nil {
		return
	}
	w.job, w.state, w.faults.Source = j, state, w
	asserted := state.Layer(storage.Asserted)
	named := asserted.Tree(ids.GSPO).Len()
	w.report.EmptyGraphs(w.query, warn.Graphs{
		Dataset: w.dataset(), Union: j.settings.union, Named: named, Unnamed: asserted.Tree(ids.SPO).Len() - named,
	})
}

func (w *watch) dataset() *algebra.Dataset {
	if d := w.job.settings.dataset; d != nil {
		return d
	}
	return w.query.Dataset
}

func (w *watch) onFault() func(*plan.Fault) {
	if w == nil {
		return nil
	}
	return w.faults.Observe
}

// end stops the run, and adds what it has shown. The caller holds the lease.
func (w *watch) end(result *exec.Result, empty bool) {
	if w == nil {
		return
	}
	result.Close()
	w.report.Errors(&w.faults, w.findings)
	if !empty || w.inUpdate {
		return
	}
	w.report.MissingGraphs(w.findings, w.query, w.dataset(), w.hasGraph)
	if regime := w.job.settings.regime; regime == "" || regime == Simple { // others match more than is stored
		w.findNearMisses()
	}
}

// A search for near misses costs as much as a short query. A statement that has
// had soundMisses empty results without one is searched only once in so many.
const soundMisses = 32

func (w *watch) findNearMisses() {
	if n := w.misses.Add(1); n > soundMisses && n%soundMisses != 0 {
		return
	}
	before := len(w.report.Warnings)
	w.report.NearMisses(w.findings, w.job.specialised, watchData{w.state.Dict(), w.state.Layer(storage.Asserted)})
	if len(w.report.Warnings) > before {
		w.misses.Store(0)
	}
}

// finish is end for a caller that does not hold the lease.
func (w *watch) finish(l *lease, result *exec.Result, empty bool) {
	if w != nil {
		_ = l.use(func() error { // a lease that is over leaves nothing to look at
			w.end(result, empty)
			return nil
		})
	}
}

// deliver calls the caller's function. An update does so itself, at its end.
func (w *watch) deliver() {
	if w != nil && !w.inUpdate {
		w.flush()
	}
}

// deliverOrRelease is deliver before the caller has l, which may be nil. If the
// caller's function panics, nobody else could release it.
func (w *watch) deliverOrRelease(l *lease) {
	delivered := false
	defer func() {
		if !delivered && l != nil {
			l.release()
		}
	}()
	w.deliver()
	delivered = true
}

func (w *watch) hasGraph(name rdf.Term) bool {
	id, err := w.state.Dict().Lookup(termkey.Append(nil, name))
	if err != nil || id == ids.None {
		return err != nil
	}
	has, err := catalog.Has(w.state, id)
	return has || err != nil
}

// Query is for [warn.Source].
func (w *watch) Query() *algebra.Query { return w.job.specialised }

// A probe may be estimated to take a quarter of its query's time, or a few
// milliseconds, and is given up if the estimate proves far too low.
const (
	probeShare   = 0.25
	minProbeCost = 5e6
	maxProbeTime = 250 * time.Millisecond
)

// Probe is for [warn.Source].
func (w *watch) Probe(q *algebra.Query) (rows [][]rdf.Term, ok bool) {
	s := *w.job.settings
	s.params, s.lists, s.stableBlanks = nil, nil, true
	var own leaseSet
	l, err := own.acquire(w.job.lease.ctx, maxProbeTime)
	if err != nil {
		return nil, false
	}
	defer l.release()
	j := job{reader: w.job.reader, settings: &s, lease: l}
	if j.prepare(newStatement(q), w.state) != nil || j.plan.Cost > max(minProbeCost, probeShare*w.job.plan.Cost) {
		return nil, false
	}
	result, err := j.run(false)
	if err != nil {
		return nil, false
	}
	for result.Next() {
		rows = append(rows, append([]rdf.Term{}, result.Row()...))
	}
	return rows, result.Err() == nil
}
