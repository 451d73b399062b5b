package datalog

import (
	"cmp"
	"context"

	"github.com/rdfstore/rdfstore/dict"
	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
)

// Work is what one call of a Closure may use.
type Work struct {
	Terms   *dict.Writer // gives IDs to the terms that inferences bring in
	Memory  int64        // in bytes; zero is bulk.DefaultMemory
	TempDir string       // for the inferences that outgrow it while they are sorted
	// Limit returns the error for a graph with so many asserted and inferred
	// triples, if that is too many. It may be nil.
	Limit func(asserted, inferred int64) error
}

// leastMemory leaves room for the rules of any regime.
const leastMemory = 8 << 20

func (w Work) memory() int64 { return max(cmp.Or(w.Memory, bulk.DefaultMemory), leastMemory) }

// sorting gives a Sorter an eighth of the memory. At most three are in use at once.
func (w Work) sorting() bulk.Options { return bulk.Options{Memory: w.memory() / 2, TempDir: w.TempDir} }

// entries returns how long a list or a cache that only saves time may grow.
func (w Work) entries(wanted int) int { return int(min(int64(wanted), max(1, w.memory()>>11))) }

// job is the work on one graph. It keeps its first error, after which its readers
// find nothing and so all its loops end.
type job struct {
	Work
	ctx    context.Context
	theory *theory
	terms  *interner
	graph  ids.ID
	merged bool // the asserted triples are those of all graphs, and graph is the default one
	steps  int
	held   int64 // bytes that cannot go to disk
	err    error
}

func (j *job) fail(err error) {
	if j.err == nil {
		j.err = err
	}
}

func (j *job) alive() bool {
	if j.steps++; j.steps%4096 == 0 {
		j.fail(context.Cause(j.ctx))
	}
	return j.err == nil
}

// hold counts bytes, or gives them back, against the half of the memory that the
// sorters and caches leave.
func (j *job) hold(bytes int) {
	if j.held += int64(bytes); j.held > j.memory()/2 {
		j.fail(&errs.LimitError{Limit: "reasoning memory", Max: j.memory(), Unit: "bytes"})
	}
}

// What the things that a job holds take, roughly, in bytes.
const (
	factBytes       = 32
	nameBytes       = 48 // an entry of a map from IDs
	ruleBytes       = 512
	derivationBytes = 256
)
