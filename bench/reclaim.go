package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/bench/internal/university"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/internal/write/storage"
)

// reclaimBenchmark measures what reclamation costs. It works below the public API,
// where the bytes of blobs are counted.
type reclaimBenchmark struct {
	workspace
	generator generatorFlags
	rounds    int
	engine    *storage.Engine

	commits []time.Duration // of one quad, straight after each large change
	during  int64           // bytes written while those were made
}

func reclaimCommand() *cobra.Command {
	var b reclaimBenchmark
	cmd := &cobra.Command{
		Use:     "reclaim",
		Short:   "Count the bytes that a load and churn write, and time commits meanwhile",
		Example: "  go run ./bench reclaim --triples 100000000",
		Args:    cobra.NoArgs,
	}
	b.generator.register(cmd, 10_000_000)
	cmd.Flags().IntVar(&b.rounds, "rounds", 5, "in how many parts a tenth of the triples is deleted and added again")
	return b.register(cmd, func(ctx context.Context, _ []string) error { return b.runAll(ctx) })
}

func (b *reclaimBenchmark) runAll(ctx context.Context) error {
	if b.rounds < 1 {
		return errors.New("--rounds must be at least 1")
	}
	dir, err := b.fresh("reclaimed")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	start, err := bytesWritten()
	if err != nil {
		return err
	}
	if b.engine, err = storage.Open(dir, storage.Options{}); err != nil {
		return err
	}
	defer b.engine.Close()

	t := newTable("up to the end of", "time", "blobs made", "written", "against the blobs", "on disk")
	var loaded storage.Stats
	for i, phase := range []func(context.Context, string) error{b.loadAll, b.churn} {
		took, err := timed(func() error { return phase(ctx, dir) })
		if err != nil {
			return err
		}
		stats, err := b.engine.Stats()
		if i == 0 {
			loaded = stats
		} else if err == nil {
			err = errors.Join(b.engine.Verify(ctx), b.engine.Close())
		}
		written, countErr := bytesWritten()
		bytes, sizeErr := folderSize(dir)
		if err := errors.Join(err, countErr, sizeErr); err != nil {
			return err
		}
		if stats.Quads != loaded.Quads {
			return fmt.Errorf("%d quads were loaded and %d are left", loaded.Quads, stats.Quads)
		}
		t.add([]string{"the load", "the churn"}[i], duration(took), size(stats.BlobBytes), size(written-start), ratio(written-start, stats.BlobBytes), size(bytes))
	}
	t.print(b.out, fmt.Sprintf("Loading %s triples, and churning a tenth", count(loaded.Quads)))

	t = newTable("commits", "written meanwhile", "median", "99.9th percentile", "slowest")
	t.add(count(len(b.commits)), size(b.during), duration(median(b.commits)), duration(quantile(b.commits, 0.999)), duration(slices.Max(b.commits)))
	t.print(b.out, "Commits of one quad beside reclamation")
	return nil
}

func (b *reclaimBenchmark) loadAll(ctx context.Context, dir string) error {
	b.say("loading %s triples", count(b.generator.triples))
	r, w := io.Pipe() // not the system's, whose bytes would count as written
	defer r.Close()
	go func() {
		_, err := university.Generate(w, b.generator.triples, b.generator.seed)
		w.CloseWithError(err)
	}()
	doc := input.Reader(r, input.Options{Format: input.NTriples})
	return b.engine.Write(ctx, func(txn *storage.Txn) error {
		_, err := bulk.Documents(ctx, txn, []*input.Document{doc}, bulk.Options{TempDir: dir})
		return err
	})
}

func (b *reclaimBenchmark) churn(ctx context.Context, _ string) error {
	for round := range b.rounds {
		quads, err := b.share(round)
		if err != nil {
			return err
		}
		b.say("round %d: %s quads", round+1, count(len(quads)))
		for _, change := range []func(*storage.Txn, storage.Layer, ids.Quad) error{(*storage.Txn).Delete, (*storage.Txn).Add} {
			err := b.engine.Write(ctx, func(txn *storage.Txn) error {
				for _, q := range quads {
					if err := change(txn, storage.Asserted, q); err != nil {
						return err
					}
				}
				return nil
			})
			if err == nil {
				err = b.timeCommits(ctx)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// share returns the quads of one round. It takes subjects in short runs from all
// over the store, so that most tables lose some blocks and keep others, which is
// the dearest case for reclamation.
func (b *reclaimBenchmark) share(round int) (quads []ids.Quad, _ error) {
	s, err := b.engine.Acquire()
	if err != nil {
		return nil, err
	}
	defer s.Release()
	err = s.Layer(storage.Asserted).Match(ids.Quad{}, 0, func(q ids.Quad) error {
		if run := uint64(q[ids.S]) >> 8; int(run*0x9e3779b97f4a7c15>>33)%(10*b.rounds) == round {
			quads = append(quads, q)
		}
		return nil
	})
	return quads, err
}

// timeCommits adds and deletes one quad for as long as the store goes on writing
// in the background, and at least for the time that a measurement is given.
func (b *reclaimBenchmark) timeCommits(ctx context.Context) error {
	const quiet = 4 << 20 // more than the commits themselves write in one spell
	for busy := true; busy; {
		before, err := bytesWritten()
		if err != nil {
			return err
		}
		for start := time.Now(); time.Since(start) < b.budget; time.Sleep(time.Millisecond) {
			for _, change := range []func(*storage.Txn, storage.Layer, ids.Quad) error{(*storage.Txn).Add, (*storage.Txn).Delete} {
				took, err := timed(func() error {
					return b.engine.Write(ctx, func(txn *storage.Txn) error {
						id, err := txn.Dict().Intern([]byte("<urn:example:probe"))
						return errors.Join(err, change(txn, storage.Asserted, ids.Quad{id, id, id}))
					})
				})
				if b.commits = append(b.commits, took); err != nil {
					return err
				}
			}
		}
		after, err := bytesWritten()
		if b.during, busy = b.during+after-before, after-before > quiet; err != nil {
			return err
		}
	}
	return nil
}

// bytesWritten returns all that this process has passed to write calls, for
// tables, logs and temporary files alike.
func bytesWritten() (n int64, _ error) {
	counters, err := os.ReadFile("/proc/self/io")
	if err != nil {
		return 0, fmt.Errorf("this benchmark needs Linux: %w", err)
	}
	_, rest, _ := strings.Cut(string(counters), "wchar:")
	_, err = fmt.Sscan(rest, &n)
	return n, err
}
