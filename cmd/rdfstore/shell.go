package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/store"
)

// shell runs one statement after another on a store. Its query flags are the
// settings, which commands and PREFIX declarations change.
type shell struct {
	queryFlags
	target shellTarget
	timing bool
	last   string      // the latest query, for .explain
	names  *vocabulary // nil until wanted, and again after an update
	stored map[string]string
}

func shellCommand() *cobra.Command {
	var s shell
	cmd := &cobra.Command{
		Use:   "shell (--db DIR | --endpoint URL | --data FILE ...) [flags]",
		Short: "Run queries and updates one after another",
		Long: `Run queries and updates one after another, from a terminal or a pipe.

` + shellHelp,
		Example: `  rdfstore shell --data planets.ttl
  rdfstore shell --db data < queries.rq`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error { return s.run(cmd.Context()) },
	}
	flags := cmd.Flags()
	s.db.registerWithEndpoint(cmd)
	s.db.registerWorkers(cmd)
	flags.StringArrayVar(&s.data, "data", nil, "work on `FILE`, loaded into a temporary store; repeatable")
	s.request.registerSettings(cmd, "statement")
	flags.Func("format", "output `FORMAT`, as for query", s.setFormat)
	s.entailment.register(cmd, "answer under `REGIME`, as for query")
	s.input.register(cmd)
	exclusive(cmd, "db", "data")
	exclusive(cmd, "db", "datatype")
	exclusive(cmd, "endpoint", "datatype")
	return cmd
}

func (s *shell) run(ctx context.Context) (err error) {
	if slices.Contains(s.data, stdinPath) {
		return errors.New("the statements and the data cannot both come from standard input")
	}
	if s.target, err = s.open(ctx); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.target.close()) }()
	if s.stored, err = s.target.prefixes(ctx); err != nil {
		return err
	}
	if isTerminal(os.Stdin) && isTerminal(os.Stdout) {
		return s.converse(ctx)
	}
	return s.readScript(ctx, openStdin(ctx))
}

// errQuit ends the shell with success.
var errQuit = errors.New("quit")

// execute runs a command, or a statement whose semicolon has been removed.
func (s *shell) execute(ctx context.Context, text string) error {
	if command, ok := strings.CutPrefix(strings.TrimSpace(text), "."); ok {
		return s.command(ctx, command)
	}
	outline := outlineOf(text)
	r, err := s.parse(text, outline)
	if err != nil {
		return err
	}
	s.request.prefixes.pairs = (&prefixes{outline.prefixes}).over(s.request.prefixes.pairs)
	if outline.form == "" {
		return nil
	}
	start := time.Now()
	if outline.isUpdate() {
		s.names = nil
		if err = s.target.update(ctx, r); err == nil {
			s.stored, err = s.target.prefixes(ctx)
		}
	} else {
		s.last = text
		err = s.target.query(ctx, r)
	}
	s.request.warnings.print()
	s.request.warnings = nil
	if err == nil && s.timing {
		note(fmt.Sprintf("time: %v", roughly(time.Since(start))))
	}
	return err
}

func (s *shell) parse(text string, outline outline) (request, error) {
	check := store.CheckQuery
	if outline.isUpdate() || outline.form == "" { // declarations alone are an update that does nothing
		check = store.CheckUpdate
	}
	return s.request.parse(text, nil, &s.input.sourceFlags, check, s.stored)
}

// isWhole reports whether text is a statement that could run as it is.
func (s *shell) isWhole(text string) bool {
	outline := outlineOf(text)
	_, err := s.parse(text, outline)
	return err == nil && outline.form != ""
}

// roughly keeps three digits.
func roughly(d time.Duration) time.Duration {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}
