package storage

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"github.com/rdfstore/rdfstore/internal/test/syscalls"
)

// trial is a store, and what it must hold, while system calls fail.
type trial struct {
	*testing.T
	fault    syscalls.Fault
	dir      string
	backup   string
	e        *Engine // nil while the store is closed
	backedUp bool

	want  facts // all that was acknowledged
	maybe facts // that, with the change that failed last; a crash may bring it back
}

var trialOptions = Options{BlockKeys: 32, FoldAt: 512}

// check accepts no error but the one that was injected, and reports whether there was none.
func (r *trial) check(err error) bool {
	r.Helper()
	if err != nil && (r.fault.Errno == 0 || !errors.Is(err, r.fault.Errno)) {
		r.Fatalf("the error is not the true one: %v", err)
	}
	return err == nil
}

func (r *trial) open(o Options) (ok bool) {
	e, err := Open(r.dir, o)
	r.e = e
	return r.check(err)
}

func (r *trial) close() {
	if r.e != nil {
		r.check(r.e.Close())
	}
	r.e = nil
}

func (r *trial) write(change func([]fact) func(*Txn) error, list []fact) bool {
	ok := r.check(r.e.Write(r.Context(), change(list)))
	if ok {
		r.want, r.maybe = r.want.with(list), nil
	} else if r.maybe == nil {
		r.maybe = r.want.with(list)
	}
	return ok
}

type syscallScenario struct {
	name   string
	from   string // which prepared folder it starts with; "" for none
	closed bool   // it opens the store itself
	run    func(*trial)
}

func TestFailedSystemCalls(t *testing.T) {
	syscalls.Run(t, func(in *syscalls.Injector) {
		folders, want := prepareFolders(t)
		for _, s := range []syscallScenario{
			{"create", "", true, func(r *trial) { _ = r.open(trialOptions) && r.write(adding, numbered(0, 2)) }},
			{"open to read", "crashed", true, func(r *trial) { r.open(Options{ReadOnly: true}); r.close() }},
			{"recover", "crashed", true, func(r *trial) { _ = r.open(trialOptions) && r.write(adding, numbered(0, 2)) }},
			{"commit", "closed", false, func(r *trial) { _ = r.write(adding, numbered(0, 2)) && r.write(adding, numbered(2, 2)) }},
			{"small load", "closed", false, func(r *trial) { r.write(loading, numbered(0, 100)) }},
			{"large load", "closed", false, func(r *trial) { r.write(loading, bulky(0, 7)) }},
			{"fold", "closed", false, func(r *trial) { _ = r.check(r.e.Fold(r.Context())) && r.check(sweepAll(r.e)) }},
			{"merge", "closed", false, func(r *trial) { r.check(r.e.kv.Reclaim(r.Context())) }},
			{"compact", "closed", false, func(r *trial) { r.check(r.e.Compact(r.Context())) }},
			{"close", "crashed", false, (*trial).close},
			{"backup", "closed", false, func(r *trial) { r.backUp(r.e.Backup(r.Context(), r.backup)) }},
			{"incremental backup", "backed up", false, func(r *trial) { r.backUp(r.e.UpdateBackup(r.Context(), r.backup)) }},
			{"restore", "closed", false, func(r *trial) {
				var stream bytes.Buffer
				noError(r, r.e.WriteBackup(r.Context(), &stream))
				r.backUp(Restore(r.Context(), &stream, r.backup))
			}},
		} {
			t.Run(s.name, func(t *testing.T) {
				in.Sweep(t, func(t *testing.T, f syscalls.Fault, start func(string) func()) {
					top := t.TempDir()
					r := &trial{T: t, fault: f, dir: filepath.Join(top, "store"), backup: filepath.Join(top, "backup"), want: facts{}}
					if s.from != "" {
						noError(t, os.CopyFS(top, os.DirFS(folders[s.from])))
						r.want = want
					}
					r.survive(s, start)
				})
			})
		}
	})
}

// prepareFolders returns copies of one store, which has several tables, garbage and a log.
func prepareFolders(t *testing.T) (folders map[string]string, want facts) {
	folders = map[string]string{"closed": t.TempDir(), "crashed": t.TempDir(), "backed up": t.TempDir()}
	dir := filepath.Join(folders["closed"], "store")
	e := openDir(t, dir, trialOptions)
	want = populate(t, e, 200)
	noError(t, e.Backup(t.Context(), filepath.Join(folders["backed up"], "backup")))
	noError(t, e.Close())

	e = openDir(t, dir, trialOptions)
	noError(t, e.Write(t.Context(), loading(numbered(-50, 40))))
	noError(t, sweepAll(e))
	noError(t, e.Write(t.Context(), adding(numbered(-10, 3))))
	noError(t, os.CopyFS(folders["crashed"], os.DirFS(folders["closed"])))
	noError(t, e.Close())
	noError(t, os.CopyFS(folders["backed up"], os.DirFS(folders["closed"])))
	return folders, want.with(numbered(-50, 43))
}

// backUp takes the result of making a backup.
func (r *trial) backUp(err error) { r.backedUp = r.check(err) }

func (r *trial) survive(s syscallScenario, start func(string) func()) {
	_, err := os.Stat(r.backup)
	hadBackup := !errors.Is(err, fs.ErrNotExist)
	if !s.closed {
		r.e = openDir(r, r.dir, trialOptions)
	}
	stop := start(filepath.Dir(r.dir))
	s.run(r)
	if r.e != nil && r.fault.Lasting {
		expect(r, r.e, r.want) // reads go on
		if r.maybe != nil && r.e.Health() == nil && r.fault.Call == syscalls.Any {
			r.Error("a store that cannot write says that it is healthy")
		}
		if r.fault.Call == syscalls.Any || r.fault.Nth%2 == 0 {
			r.close() // while the fault lasts
		}
	}
	stop()
	r.fault = syscalls.Fault{}

	if r.e == nil {
		r.open(trialOptions)
		if got, _ := latest(r.e); r.maybe != nil && maps.Equal(got, r.maybe) {
			r.want = r.maybe
		}
	}
	noError(r, r.e.Health())
	expect(r, r.e, r.want)
	if hadBackup && !r.backedUp { // it is whole at some commit, and the next attempt mends it
		b := openDir(r, r.backup, Options{ReadOnly: true})
		noError(r, errors.Join(b.Verify(r.Context()), b.Close()))
		r.backUp(r.e.UpdateBackup(r.Context(), r.backup))
	}
	if r.backedUp {
		expectIn(r, r.backup, r.want)
	}
	r.write(adding, numbered(1000, 1))
	r.close()
	r.open(trialOptions)
	expect(r, r.e, r.want)
	expectNoGarbage(r, r.e)
	r.close()
}
