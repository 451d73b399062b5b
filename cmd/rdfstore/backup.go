package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

func backupCommand() *cobra.Command {
	var db dbFlags
	var incremental bool
	cmd := &cobra.Command{
		Use:   "backup --db DIR [--incremental] TARGET",
		Short: "Copy a store into a folder or a stream",
		Long: `Copy a store into the folder TARGET, which must be new or empty. The copy is a store that opens as it is.
With --incremental, TARGET may be an earlier backup of the store, and only what it lacks is written.
If TARGET is -, write a stream for "rdfstore restore" to standard output.`,
		Example: `  rdfstore backup --db data data-copy
  rdfstore backup --db data --incremental data-copy
  rdfstore backup --db data - > data.backup`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, target := cmd.Context(), args[0]
			if target == "-" {
				if incremental {
					return errors.New("--incremental needs a folder; a stream always holds the whole store")
				}
				return db.read(func(db *store.DB) error { return backupToStdout(ctx, db) })
			}
			backup := (*store.DB).Backup
			if incremental {
				backup = (*store.DB).UpdateBackup
			}
			err := db.read(func(db *store.DB) error { return backup(db, ctx, target) })
			if err == nil {
				note("backed up to " + target)
			} else if errors.Is(err, fs.ErrExist) && !incremental {
				err = fmt.Errorf("%w; to bring an earlier backup up to date, use --incremental", err)
			}
			return err
		},
	}
	db.register(cmd)
	cmd.Flags().BoolVar(&incremental, "incremental", false, "bring an earlier backup in TARGET up to date")
	return cmd
}

func backupToStdout(ctx context.Context, db *store.DB) error {
	if isTerminal(os.Stdout) {
		return errors.New("a backup is not text; send standard output to a file or a pipe")
	}
	// A closed pipe is a failure here, unlike with other output: half a backup is none.
	if err := db.WriteBackup(ctx, os.Stdout); err != nil {
		return err
	}
	if info, err := os.Stdout.Stat(); err != nil || !info.Mode().IsRegular() {
		return err
	}
	return os.Stdout.Sync()
}
