package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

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
	endpoint
	server          *daemon
	dir, sqlAddress string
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

// loadVirtuoso reuses the workspace's database, or else loads a new one. It leaves
// the server stopped.
func (s *suite) loadVirtuoso(ctx context.Context, limit time.Duration) (*virtuoso, error) {
	v := &virtuoso{dir: s.path("virtuoso"), endpoint: endpoint{
		parameters: "&default-graph-uri=" + url.QueryEscape(virtuosoGraph), readTable: readQuotedTSV, limit: limit,
	}}
	record := filepath.Join(v.dir, "load.json")
	var reused bool
	if v.loaded, reused = recall(record); reused {
		return v, nil
	}
	if err := errors.Join(os.RemoveAll(v.dir), os.MkdirAll(filepath.Join(v.dir, "parts"), 0o777)); err != nil {
		return nil, err
	}
	s.say("loading Virtuoso")
	if err := v.start(ctx); err != nil {
		return nil, err
	}
	defer v.stop()
	if err := v.load(ctx, s.data); err != nil {
		return nil, err
	}
	return v, v.loaded.save(record)
}

// stop kills the server, which would otherwise finish its queries first. All that
// it has written is in a checkpoint.
func (v *virtuoso) stop() {
	if v.close(); v.server == nil {
		return
	}
	_ = v.server.cmd.Process.Kill() // it may have ended already
	v.server.stop()
	_ = os.Remove(filepath.Join(v.dir, "virtuoso.lck"))
}

func (v *virtuoso) place() place { return onVirtuoso }

func (v *virtuoso) start(ctx context.Context) error {
	addresses, err := freeAddresses(2)
	if err != nil {
		return err
	}
	v.sqlAddress, v.address, v.text = addresses[0], addresses[1], "" // the request names the address
	settings := fmt.Sprintf(virtuosoSettings, addresses[0], addresses[1])
	if err := os.WriteFile(filepath.Join(v.dir, "virtuoso.ini"), []byte(settings), 0o666); err != nil {
		return err
	}
	v.server, err = startDaemon(ctx, v.dir, addresses, "virtuoso-t", "-f", "-c", "virtuoso.ini")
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
	v.loaded = loaded{usage: v.server.sample()}
	v.loaded.Time = took
	info, err := os.Stat(filepath.Join(v.dir, "virtuoso.db"))
	if err != nil {
		return err
	}
	v.loaded.Bytes = info.Size()
	if err := v.fetch(ctx, "SELECT (COUNT(*) AS ?n) WHERE { ?s ?p ?o }"); err != nil {
		return err
	}
	var header string
	_, err = fmt.Fscan(&v.body, &header, &v.loaded.Triples)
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
// loaders to share, and any other format whole. So is a file with blank nodes,
// whose labels mean other nodes in another part.
func split(path, stem string) error {
	extension := filepath.Ext(path)
	whole := extension != ".nt"
	if !whole {
		var err error
		if whole, err = hasBlankNodes(path); err != nil {
			return err
		}
	}
	if whole {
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

// hasBlankNodes reports whether an N-Triples file has one as a subject or an object.
func hasBlankNodes(path string) (bool, error) {
	f, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer f.Close()
	lines := bufio.NewScanner(f)
	lines.Buffer(make([]byte, 1<<20), 1<<30)
	for lines.Scan() {
		terms, _, _ := bytes.Cut(lines.Bytes(), []byte(`"`))
		if bytes.HasPrefix(terms, []byte("_:")) || bytes.Contains(terms, []byte(" _:")) {
			return true, nil
		}
	}
	return false, lines.Err()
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
