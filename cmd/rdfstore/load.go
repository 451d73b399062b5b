package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func loadCommand() *cobra.Command {
	var (
		db     dbFlags
		input  inputFlags
		memory size
	)
	cmd := &cobra.Command{
		Use:   "load (--db DIR | --endpoint URL) [flags] FILE|FOLDER|- ...",
		Short: "Load RDF files into a store",
		Long: `Load RDF files, folders of them or standard input, compressed or not.

Either everything is loaded or nothing is. The store is created if it does not exist.`,
		Example: `  rdfstore load --db data planets.ttl dumps/
  rdfstore load --db data --graph http://example.org/2026 --skip-invalid crawl.nt.gz`,
		Args: arguments(1, math.MaxInt),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if db.endpoint.given() {
				return noteLoad(func() (store.LoadReport, error) { return db.endpoint.load(cmd.Context(), paths, &input, memory) })
			}
			limitHeap(memory)
			return db.create(func(db *store.DB) error {
				return noteLoad(func() (store.LoadReport, error) {
					return loadPaths(cmd.Context(), db, paths, &input, store.Memory(int64(memory)), store.Into(input.graph.term))
				})
			})
		},
	}
	db.registerWithEndpoint(cmd)
	cmd.Flags().Var(&input.graph, "graph", "put the default graph's triples into this named graph")
	cmd.Flags().Var(&memory, "memory", "memory that the load may use before it spills to disk (default 2GiB)")
	input.register(cmd)
	return cmd
}

// noteLoad runs load, and tells what it did and how long it took.
func noteLoad(load func() (store.LoadReport, error)) error {
	start := time.Now()
	report, err := load()
	if err == nil {
		note(fmt.Sprintf("loaded %s (%s new) from %s in %.1f s", count(report.Read, "quad"), humanize.Comma(report.Added),
			count(int64(report.Documents), "document"), time.Since(start).Seconds()))
	}
	return err
}

// limitHeap keeps the collector from letting the heap grow to twice the budget.
// The library cannot do this, since the setting is the whole process's.
func limitHeap(budget size) {
	const overhead = 256 << 20
	if budget > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(budget+budget/4) + overhead)
	}
}

// loadPaths loads files, folders and standard input in one transaction.
func loadPaths(ctx context.Context, db *store.DB, paths []string, input *inputFlags, options ...store.Option) (store.LoadReport, error) {
	files, hasStdin, err := splitStdin(paths)
	if err != nil {
		return store.LoadReport{}, err
	}
	bar := &progress{drawn: time.Now()}
	if isTerminal(os.Stderr) {
		input.note = bar.note
		options = append(options, store.Progress(bar.show))
	}
	var total, piped store.LoadReport
	err = db.Write(ctx, func(tx *store.Tx) (err error) {
		if len(files) > 0 {
			total, err = tx.LoadFiles(ctx, files, append(options, store.Input(input.options("")))...)
		}
		if hasStdin && err == nil {
			widenPipe(os.Stdin)
			piped, err = tx.Load(ctx, os.Stdin, append(options, store.Input(input.options(stdinName)))...)
		}
		return err
	})
	bar.clear()
	if err != nil {
		return store.LoadReport{}, err
	}
	input.reportSkipped()
	total.Documents += piped.Documents
	total.Read += piped.Read
	total.Added += piped.Added
	return total, nil
}
