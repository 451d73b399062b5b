package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"
)

func answersCommand() *cobra.Command {
	var s suite
	cmd := &cobra.Command{
		Use:     "answers [WORKLOAD]",
		Short:   "Write the answers that a build gives, in the form of expected.tsv",
		Example: "  go run ./bench answers bench/real --data real.nt --rdfstore ./trusted-build --output expected.tsv",
	}
	output := cmd.Flags().String("output", "expected.tsv", "the `file` to write")
	limit := cmd.Flags().Duration("limit", 10*time.Minute, "give up a query after this long")
	return s.register(cmd, func(ctx context.Context) error {
		if _, err := s.loadStore(ctx); err != nil {
			return err
		}
		server := newServed(overHTTP, s.rdfstore, s.storeDir(), *limit)
		if err := server.start(ctx); err != nil {
			return err
		}
		defer server.stop()
		table := []byte("query\trows\tdigest\n")
		var failures error
		for _, q := range s.queriesWithoutRegime() {
			lines, _, err := server.rows(ctx, q.text)
			if err != nil {
				failures = errors.Join(failures, fmt.Errorf("%s: %w", q.name, err))
				continue
			}
			got := digestOf(lines)
			s.say("%s: %v", q.name, got)
			table = fmt.Appendf(table, "%s\t%d\t%s\n", q.name, got.rows, got.digest)
		}
		return errors.Join(failures, os.WriteFile(*output, table, 0o666))
	})
}
