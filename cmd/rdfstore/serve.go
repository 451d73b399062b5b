package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/server"
	"github.com/rdfstore/rdfstore/store"
)

type serveFlags struct {
	db        dbFlags
	addr      string
	tokenFile string
	options   server.Options
}

func serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve --db DIR [flags]",
		Short: "Serve a store over the SPARQL protocol",
		Long: `Serve a store over HTTP: the SPARQL protocol at /sparql, the Graph Store Protocol
at /store, and a query page at /.

It listens on loopback and only reads, unless told otherwise.`,
		Example: `  rdfstore serve --db data
  rdfstore serve --db data --addr :7878 --allow-update --token-file token.txt`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd.Context()) },
	}
	flags, o := cmd.Flags(), &f.options
	f.db.register(cmd)
	f.db.registerWorkers(cmd)
	flags.StringVar(&f.addr, "addr", server.DefaultAddr, "listen on `HOST:PORT`")
	flags.BoolVar(&o.AllowUpdate, "allow-update", false, "accept updates, and create the store if need be")
	flags.StringVar(&f.tokenFile, "token-file", "", "require the bearer token in the file `F`")
	flags.StringArrayVar(&o.AllowRemote, "allow-remote", nil, "allow SERVICE and LOAD under `URL-PREFIX`; repeatable")
	flags.StringArrayVar(&o.AllowOrigins, "allow-origin", nil, "let web pages of `ORIGIN`, or * for all, read; repeatable")
	flags.StringArrayVar(&o.AllowHosts, "allow-host", nil, "answer to the host `NAME`, or * for all; repeatable")
	flags.BoolVar(&o.UnionDefaultGraph, "union-default-graph", false, "make the default graph the union of all graphs")
	flags.Var((*duration)(&o.Timeout), "timeout", "longest that a request may take (default 5m)")
	flags.Var((*size)(&o.Memory), "memory", "memory that one request may use (default 1GiB for a query)")
	flags.Var((*size)(&o.MaxBody), "max-body", "largest query or update (default 32MiB)")
	flags.Var((*size)(&o.MaxUpload), "max-upload", "largest document sent to /store (default 1GiB)")
	flags.IntVar(&o.MaxConcurrent, "max-concurrent", 0, "run at most `N` reads at once (default 32)")
	return cmd
}

func (f *serveFlags) run(ctx context.Context) error {
	if err := f.readToken(); err != nil {
		return err
	}
	f.options.Logger = slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn}))
	f.db.logger = f.options.Logger
	// Listening comes first, so that a refused address creates no store.
	listener, err := server.Listen(f.addr, f.options)
	if err != nil {
		return err
	}
	defer listener.Close()
	open, mode := f.db.read, "read-only"
	if f.options.AllowUpdate {
		open, mode = f.db.create, "with updates"
	}
	made := newStoreWarning(f.db.dir)
	return open(func(db *store.DB) error {
		note(fmt.Sprintf("serving %s, %s, at http://%s/", f.db.dir, mode, listener.Addr()))
		if !f.options.AllowUpdate && isTerminal(os.Stderr) {
			note("to accept updates, start it with --allow-update")
		}
		if made != "" {
			warn(made)
		}
		return server.Serve(ctx, listener, db, f.options)
	})
}

func (f *serveFlags) readToken() error {
	if f.tokenFile == "" {
		return nil
	}
	data, err := os.ReadFile(f.tokenFile)
	if err != nil {
		return err
	}
	if f.options.Token = strings.TrimSpace(string(data)); f.options.Token == "" {
		return fmt.Errorf("the token file %s is empty", f.tokenFile)
	}
	return nil
}
