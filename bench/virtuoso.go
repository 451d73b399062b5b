package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/sync/errgroup"
)

const (
	virtuosoGraph   = "urn:bench"
	virtuosoParts   = 8
	virtuosoLoaders = 2
)

const virtuosoSettings = `[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
ErrorLogFile = virtuoso.log
[Parameters]
ServerPort = %s
DisableUnixSocket = 1
DirsAllowed = .
NumberOfBuffers = 680000
MaxDirtyBuffers = 500000
MaxQueryMem = 4G
ThreadsPerQuery = 2
AsyncQueueMaxThreads = 4
CheckpointInterval = 0
[HTTPServer]
ServerPort = %s
ServerRoot = .
ServerThreads = 8
[SPARQL]
ResultSetMaxRows = 100000000
MaxQueryExecutionTime = 0
`

// virtuoso is a Virtuoso server on loopback that holds the workload's data.
type virtuoso struct {
	*daemon
	dir, sqlAddress string
	endpoint        *endpoint
	loaded          loaded
}

func checkVirtuosoInstalled() error {
	for _, program := range []string{"virtuoso-t", "isql-vt"} {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("%w: install Debian's virtuoso-opensource-7-bin", err)
		}
	}
	return nil
}

// startVirtuoso reuses the workspace's database, or else loads a new one.
func (s *suite) startVirtuoso(ctx context.Context) (*virtuoso, error) {
	v := &virtuoso{dir: s.path("virtuoso")}
	record := filepath.Join(v.dir, "load.json")
	var reused bool
	if v.loaded, reused = recall(record); !reused {
		if err := errors.Join(os.RemoveAll(v.dir), os.MkdirAll(filepath.Join(v.dir, "parts"), 0o777)); err != nil {
			return nil, err
		}
	}
	s.say("starting Virtuoso")
	if err := v.start(ctx); err != nil || reused {
		return v, err
	}
	s.say("loading Virtuoso")
	err := v.load(ctx, s.data)
	if err == nil {
		err = v.loaded.save(record)
	}
	if err != nil {
		v.stop()
	}
	return v, err
}

func (v *virtuoso) start(ctx context.Context) error {
	addresses, err := freeAddresses(2)
	if err != nil {
		return err
	}
	v.sqlAddress = addresses[0]
	v.endpoint = &endpoint{address: addresses[1], parameters: "&default-graph-uri=" + url.QueryEscape(virtuosoGraph), digest: digestQuotedTSV}
	settings := fmt.Sprintf(virtuosoSettings, addresses[0], addresses[1])
	if err := os.WriteFile(filepath.Join(v.dir, "virtuoso.ini"), []byte(settings), 0o666); err != nil {
		return err
	}
	v.daemon, err = startDaemon(ctx, v.dir, addresses, "virtuoso-t", "-f", "-c", "virtuoso.ini")
	return err
}

// sql runs statements under the login that every new database has.
func (v *virtuoso) sql(ctx context.Context, statements string) error {
	out, err := command(ctx, "isql-vt", v.sqlAddress, "dba", "dba", "exec="+statements).CombinedOutput()
	if err == nil && strings.Contains(string(out), "*** Error") {
		err = errors.New("it failed")
	}
	if err != nil {
		return fmt.Errorf("isql-vt %s: %w: %s", statements, err, out)
	}
	return nil
}

func (v *virtuoso) load(ctx context.Context, files []string) error {
	parts := filepath.Join(v.dir, "parts")
	defer os.RemoveAll(parts)
	for i, file := range files {
		if err := split(file, filepath.Join(parts, fmt.Sprint(i))); err != nil {
			return err
		}
	}
	took, err := timed(func() error { return v.bulkLoad(ctx) })
	if err != nil {
		return err
	}
	v.loaded = loaded{usage: v.sample()}
	v.loaded.Time = took
	info, err := os.Stat(filepath.Join(v.dir, "virtuoso.db"))
	if err != nil {
		return err
	}
	v.loaded.Bytes = info.Size()
	if err := v.endpoint.fetch(ctx, "SELECT (COUNT(*) AS ?n) WHERE { ?s ?p ?o }"); err != nil {
		return err
	}
	var header string
	_, err = fmt.Fscan(&v.endpoint.body, &header, &v.loaded.Triples)
	return err
}

func (v *virtuoso) bulkLoad(ctx context.Context) error {
	if err := v.sql(ctx, "ld_dir('./parts', '*.*', '"+virtuosoGraph+"');"); err != nil {
		return err
	}
	var loaders errgroup.Group
	for range virtuosoLoaders {
		loaders.Go(func() error { return v.sql(ctx, "rdf_loader_run();") })
	}
	if err := loaders.Wait(); err != nil {
		return err
	}
	return v.sql(ctx, "checkpoint;")
}

// split copies a file to paths that start with stem: N-Triples in parts, for the
// loaders to share, and any other format whole.
func split(path, stem string) error {
	extension := filepath.Ext(path)
	if extension != ".nt" {
		return writeOnce(stem+extension, func(w io.Writer) error { return readInto(w, path) })
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	info, err := f.Stat()
	r := bufio.NewReaderSize(f, 1<<20)
	for part := 0; part < virtuosoParts && err == nil; part++ {
		err = writeOnce(fmt.Sprintf("%s-%d.nt", stem, part), func(w io.Writer) error {
			return copyLines(w, r, info.Size()/virtuosoParts+1)
		})
	}
	return err
}

// copyLines copies n bytes and the rest of their last line, or all that is left.
func copyLines(w io.Writer, r *bufio.Reader, n int64) error {
	if _, err := io.Copy(w, io.LimitReader(r, n)); err != nil {
		return err
	}
	rest, err := r.ReadBytes('\n')
	if err == nil || errors.Is(err, io.EOF) {
		_, err = w.Write(rest)
	}
	return err
}
