package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/spf13/cobra"
)

// workspace is the folder that a benchmark works in, and what all of them need.
type workspace struct {
	dir      string
	keep     bool          // the user named dir
	rdfstore string        // the command under test
	budget   time.Duration // for the repeats of one measurement
	out, log io.Writer
}

// workspaceMark shows that a folder is a workspace, so that nothing in any other
// folder is ever replaced.
const workspaceMark = "rdfstore-bench"

// register adds the flags, and makes cmd run the benchmark in the workspace.
func (w *workspace) register(cmd *cobra.Command, benchmark func(ctx context.Context, args []string) error) *cobra.Command {
	cmd.Flags().StringVar(&w.dir, "work", "", "`folder` that keeps data and stores for later runs (default: a temporary one)")
	cmd.Flags().StringVar(&w.rdfstore, "rdfstore", "", "the rdfstore `command` to run (default: build it)")
	cmd.Flags().DurationVar(&w.budget, "time", 500*time.Millisecond, "how long to repeat each measurement")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		w.out, w.log = cmd.OutOrStdout(), cmd.ErrOrStderr()
		if err := w.open(); err != nil {
			return err
		}
		if !w.keep {
			defer os.RemoveAll(w.dir)
		}
		if err := w.build(cmd.Context()); err != nil {
			return err
		}
		fmt.Fprintf(w.out, "%s\n\n", machine())
		return benchmark(cmd.Context(), args)
	}
	return cmd
}

func (w *workspace) open() (err error) {
	if w.keep = w.dir != ""; !w.keep {
		w.dir, err = os.MkdirTemp("", "rdfstore-bench-")
		return err
	}
	if w.dir, err = filepath.Abs(w.dir); err != nil {
		return err
	}
	if entries, _ := os.ReadDir(w.dir); len(entries) > 0 && !exists(w.path(workspaceMark)) {
		return fmt.Errorf("%s holds something else: give --work a new or empty folder", w.dir)
	}
	if err := os.MkdirAll(w.dir, 0o777); err != nil {
		return err
	}
	return os.WriteFile(w.path(workspaceMark), nil, 0o666)
}

func (w *workspace) build(ctx context.Context) error {
	if w.rdfstore != "" {
		return nil
	}
	w.rdfstore = w.path("rdfstore")
	if runtime.GOOS == "windows" {
		w.rdfstore += ".exe"
	}
	_, err := execute(command(ctx, "go", "build", "-o", w.rdfstore, "github.com/rdfstore/rdfstore/cmd/rdfstore"))
	return err
}

func (w *workspace) path(name string) string { return filepath.Join(w.dir, name) }

// fresh returns a path in the workspace at which there is nothing.
func (w *workspace) fresh(name string) (string, error) {
	return w.path(name), os.RemoveAll(w.path(name))
}

// say reports progress.
func (w *workspace) say(format string, args ...any) { fmt.Fprintf(w.log, format+"\n", args...) }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// writeOnce makes a file unless it is there. The file appears whole or not at
// all, and is synced so that writing it back does not slow what is timed next.
func writeOnce(path string, write func(io.Writer) error) error {
	if exists(path) {
		return nil
	}
	f, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	if err := errors.Join(write(f), f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}

// readInto copies a file to w.
func readInto(w io.Writer, path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = io.Copy(w, f)
	return err
}
