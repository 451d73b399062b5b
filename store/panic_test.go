package store_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// hook is a reader, a writer and a scan target that calls a function.
type hook func()

func (h hook) Read([]byte) (int, error)    { h(); return 0, io.EOF }
func (h hook) Write(p []byte) (int, error) { h(); return len(p), nil }
func (h hook) UnmarshalText([]byte) error  { h(); return nil }

// sized is a reader whose size is known, which a load reads in another way.
type sized struct{ io.Reader }

func (sized) Size() int64 { return 1 << 20 }

func manyTriples(n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, "<urn:s%d> <urn:p> \"%d\" .\n", i, i*7919)
	}
	return b.String()
}

// documentHooks returns, for each place where reading a document runs the
// caller's code, a document and options with which it calls h.
func documentHooks(t *testing.T, h hook) map[string]func() (io.Reader, rdfio.ReadOptions) {
	text := manyTriples(30_000)
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := io.WriteString(w, text)
	must(t, err)
	must(t, w.Close())
	encoder, err := zstd.NewWriter(nil)
	must(t, err)
	then := func(start string) func() (io.Reader, rdfio.ReadOptions) {
		return func() (io.Reader, rdfio.ReadOptions) {
			return io.MultiReader(strings.NewReader(start), h), rdfio.ReadOptions{}
		}
	}
	with := func(text string, o rdfio.ReadOptions) func() (io.Reader, rdfio.ReadOptions) {
		return func() (io.Reader, rdfio.ReadOptions) { return strings.NewReader(text), o }
	}
	onInvalid := rdfio.ReadOptions{OnInvalid: func(*rdfio.SyntaxError) error { h(); return nil }}
	const xml = `<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">`
	return map[string]func() (io.Reader, rdfio.ReadOptions){
		"first read":        then(""),
		"later read":        then(text),
		"gzip":              then(zipped.String()),
		"zstd":              then(string(encoder.EncodeAll([]byte(text), nil))),
		"RDF/XML":           then(xml + strings.Repeat(" ", 1<<17) + "</r:RDF>"),
		"JSON-LD":           then(`{"urn:p": 1}` + strings.Repeat(" ", 1<<17)),
		"sized reader":      func() (io.Reader, rdfio.ReadOptions) { r, o := then(text)(); return sized{r}, o },
		"OnInvalid":         with(text+"<urn:s> <urn:p> .\n", onInvalid),
		"OnInvalid JSON-LD": with(`{"@id": "urn:a b", "urn:p": 1}`, onInvalid),
		"OnInvalid RDF/XML": with(xml+`<r:Seq r:about="urn:a b"/></r:RDF>`, onInvalid),
		"OnPrefix":          with(text+"@prefix a: <urn:a> .", rdfio.ReadOptions{Format: rdfio.Turtle, OnPrefix: func(_, _ string) { h() }}),
		"OnWarning":         with(`{"name": "no context"}`, rdfio.ReadOptions{OnWarning: func(string) { h() }}),
	}
}

// writeHooks returns writes on db during which the caller's code, h, is run.
func writeHooks(t *testing.T, db *store.DB, h hook) map[string]func() error {
	ctx := t.Context()
	file := filepath.Join(t.TempDir(), "data.nt")
	must(t, os.WriteFile(file, []byte(manyTriples(10)), 0o666))
	progress := func(indexing bool) func() error {
		return func() error {
			_, err := db.LoadFile(ctx, file, store.Progress(func(p store.LoadProgress) {
				if p.Indexing == indexing {
					h()
				}
			}))
			return err
		}
	}
	writes := map[string]func() error{
		"Write":             func() error { return db.Write(ctx, func(*store.Tx) error { h(); return nil }) },
		"Progress reading":  progress(false),
		"Progress indexing": progress(true),
	}
	writes["Load's OnWarning"] = func() error {
		_, err := db.Load(ctx, strings.NewReader(`{"name": "no context"}`), store.OnWarning(func(store.Warning) { h() }))
		return err
	}
	for name, document := range documentHooks(t, h) {
		writes["Load "+name] = func() error {
			r, options := document()
			_, err := db.Load(ctx, r, store.Input(options))
			return err
		}
	}
	return writes
}

func wantPanic(t *testing.T, name string, value any, call func() error) {
	t.Helper()
	var err error
	defer func() {
		if got := recover(); got != value {
			t.Errorf("%s: recovered %v, with the error %v", name, got, err)
		}
	}()
	err = call()
}

func TestCallersPanicComesBack(t *testing.T) {
	ctx, value := t.Context(), new(int)
	h := hook(func() { panic(value) })
	db := openDir(t, t.TempDir())
	load(t, db, ":a :b 1 .")

	calls := writeHooks(t, db, h)
	for name, document := range documentHooks(t, h) {
		for _, ctx := range []context.Context{ctx, context.Background()} {
			calls[fmt.Sprint("rdfio.Read ", name, ctx.Done() == nil)] = func() error {
				r, options := document()
				for _, err := range rdfio.Read(ctx, r, options) {
					must(t, err)
				}
				return nil
			}
		}
	}
	const all = "CONSTRUCT WHERE { ?s ?p ?o }"
	calls["Read"] = func() error { return db.Read(ctx, func(*store.Snapshot) error { h(); return nil }) }
	calls["Rows.Write"] = func() error { return query(t, db, all).Write(h, rdfio.ResultsJSON, rdfio.ResultOptions{}) }
	calls["Rows.WriteGraph"] = func() error { return query(t, db, all).WriteGraph(h, rdfio.Turtle, rdfio.WriteOptions{}) }
	calls["WriteBackup"] = func() error { return db.WriteBackup(ctx, h) }
	calls["Restore"] = func() error {
		var backup bytes.Buffer
		must(t, db.WriteBackup(ctx, &backup))
		return store.Restore(ctx, io.MultiReader(io.LimitReader(&backup, int64(backup.Len()-1)), h), t.TempDir())
	}
	warned := store.OnWarning(func(store.Warning) { h() })
	for _, text := range []string{"SELECT ?typo {}", "SELECT * { ?s ?p ?o FILTER(?s > 1) }"} {
		calls["OnWarning "+text] = func() error { return db.QueryRow(ctx, text, warned).Scan(nil) }
	}
	calls["OnWarning in a Tx"] = func() error {
		return db.Write(ctx, func(tx *store.Tx) error { return tx.Update(ctx, "INSERT { :a :b 2, ?typo } WHERE {}", warned) })
	}
	calls["Scan in All"] = func() (err error) {
		rows := query(t, db, all)
		for _, failure := range rows.All() {
			if failure != nil {
				return failure
			}
			err = rows.Scan(nil, nil, &h)
		}
		return err
	}
	calls["Quads"] = func() error {
		for _, err := range db.Quads(ctx, rdf.Triple{}) {
			if err != nil {
				return err
			}
			h()
		}
		return nil
	}
	for name, call := range calls {
		wantPanic(t, name, value, call)
		must(t, db.Update(ctx, "DELETE DATA { :a :b 1 } ; INSERT DATA { :a :b 1 }", exPrefix))
		wantTable(t, db, "SELECT * { ?s ?p ?o }", "a b 1")
	}
}

func TestRecoveredPanicInLoadCannotCommit(t *testing.T) {
	db := open(t)
	err := db.Write(t.Context(), func(tx *store.Tx) error {
		wantPanic(t, "Progress", "boom", func() error {
			_, err := tx.Load(t.Context(), trig(":a :b 1 ."), store.Progress(func(p store.LoadProgress) {
				if p.Indexing {
					panic("boom")
				}
			}))
			return err
		})
		return nil
	})
	if err == nil {
		t.Error("the transaction committed")
	}
	wantTable(t, db, "SELECT * { ?s ?p ?o }", "")
}
