package main

import (
	"bytes"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rdfstore/rdfstore/server"
	"github.com/rdfstore/rdfstore/store"
)

// newHandler serves, with updates, a new folder that holds so many typed things.
func newHandler(t *testing.T, things int, options server.Options) (*store.DB, http.Handler) {
	db, err := store.Open(t.TempDir())
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	var data strings.Builder
	data.WriteString("<urn:Cat> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:Animal> .\n")
	for i := range things {
		fmt.Fprintf(&data, "<urn:cat%d> a <urn:Cat> .\n", i)
	}
	_, err = db.Load(t.Context(), strings.NewReader(data.String()))
	check(t, err)
	options.AllowUpdate = true
	handler, err := server.New(db, options)
	check(t, err)
	return db, handler
}

func listen(t *testing.T, handler http.Handler) string {
	s := httptest.NewServer(handler)
	t.Cleanup(s.Close)
	return s.URL
}

// expect runs the command, which must exit with code and say part.
func expect(t *testing.T, code int, part string, args ...string) string {
	t.Helper()
	out, err := command(t, args...).CombinedOutput()
	if exitCode(err) != code || !bytes.Contains(out, []byte(part)) {
		t.Errorf("%v gave %v: %.2000s\nwant %d and %q", args, err, out, code, part)
	}
	return string(out)
}

func writeFile(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(path, content, 0o600))
	return path
}

func until(done func() bool) {
	for !done() {
		time.Sleep(5 * time.Millisecond)
	}
}

func TestMaintenanceBesideReadersAndWriters(t *testing.T) {
	const clients, cats = 32, 20_000
	_, handler := newHandler(t, cats, server.Options{})
	root := listen(t, handler)
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}
	defer client.CloseIdleConnections()
	post := func(operation, text, want string) {
		response, err := client.PostForm(root+"/sparql", url.Values{operation: {text}}) //nolint:noctx // the server ends it
		if err != nil {
			t.Error(err)
			return
		}
		defer response.Body.Close()
		if body, err := io.ReadAll(response.Body); err != nil || response.StatusCode/100 != 2 || !bytes.Contains(body, []byte(want)) {
			t.Errorf("%s gave %d %s: %v", text, response.StatusCode, body, err)
		}
	}
	var (
		working sync.WaitGroup
		written atomic.Int64
		stop    atomic.Bool
	)
	for c := range clients {
		working.Go(func() {
			for i := 0; !stop.Load() && !t.Failed(); i++ {
				pair := fmt.Sprintf("<urn:w%d-%d> a <urn:Cat> ; <urn:twin> 1", c, i)
				post("update", "INSERT DATA {"+pair+"}", "")
				written.Add(1)
				post("query", "ASK {"+pair+"}", "true")
				time.Sleep(20 * time.Millisecond) // to leave the commands some CPU
			}
		})
	}
	// amidWrites runs a command once more writes have gone in, and returns how many have.
	amidWrites := func(part string, args ...string) int64 {
		before := written.Load()
		until(func() bool { return written.Load() >= before+clients || t.Failed() })
		before = written.Load()
		expect(t, 0, part, append(args, "--endpoint", root)...)
		return before
	}
	backup := filepath.Join(t.TempDir(), "backup")
	amidWrites("rdfs is on", "reason", "--entailment", "rdfs")
	amidWrites("backed up", "backup", backup)
	amidWrites("compacted", "compact")
	acknowledged := amidWrites("backed up", "backup", "--incremental", backup)
	amidWrites("rdfs is off", "reason", "--entailment", "rdfs", "--off")
	amidWrites("no damage", "verify")
	stop.Store(true)
	working.Wait()

	const counts = `ASK { { SELECT (COUNT(*) AS ?all) { ?s a <%s> } } { SELECT (COUNT(*) AS ?twins) { ?s <urn:twin> 1 } } FILTER(?all = ?twins + %d && ?twins %s %d) }`
	expect(t, 0, "true", "query", "--endpoint", root, fmt.Sprintf(counts, "urn:Cat", cats, "=", written.Load()))
	// The backup has every write made before it, each one whole and with its inference.
	expect(t, 0, "no damage", "verify", "--db", backup)
	expect(t, 0, "true", "query", "--db", backup, "--entailment", "rdfs", fmt.Sprintf(counts, "urn:Animal", cats, ">=", acknowledged))
}

func TestEndpointOverTLSUnderAPrefix(t *testing.T) {
	_, handler := newHandler(t, 1, server.Options{Token: "sesame"})
	s := httptest.NewUnstartedServer(http.StripPrefix("/rdf", handler))
	s.EnableHTTP2 = true
	s.StartTLS()
	defer s.Close()
	at := []string{"--endpoint", s.URL + "/rdf", "--token-file", writeFile(t, []byte("sesame\n"))}
	expect(t, 2, "SSL_CERT_FILE", append([]string{"stats"}, at...)...)
	if runtime.GOOS == "darwin" {
		t.Skip("macOS takes certificates from its keychain alone")
	}
	t.Setenv("SSL_CERT_FILE", writeFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: s.Certificate().Raw})))
	expect(t, 0, "loaded", append([]string{"load", sample}, at...)...)
	expect(t, 0, "backed up", append([]string{"backup", t.TempDir()}, at...)...)
}

func TestEndpointFollowsNoRedirect(t *testing.T) {
	other := listen(t, http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the redirect was followed") }))
	root := listen(t, http.RedirectHandler(other+"/commands/stats?token=sesame", http.StatusTemporaryRedirect))
	if out := expect(t, 2, "redirects to "+other+"/,", "stats", "--endpoint", root, "--token-file", writeFile(t, []byte("sesame"))); strings.Contains(out, "sesame") {
		t.Errorf("the token is in %q", out)
	}
}

func TestEndpointTakesNoPartForTheWhole(t *testing.T) {
	_, handler := newHandler(t, 100, server.Options{})
	root := listen(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		whole := httptest.NewRecorder()
		handler.ServeHTTP(whole, r)
		w.Header().Set("Content-Type", eventsType)
		if body := whole.Body.Bytes(); strings.HasSuffix(r.URL.Path, "prefixes") {
			_, _ = w.Write(body)
		} else {
			_, _ = w.Write(bytes.TrimSuffix(body, []byte("{\"done\":true}\n")))
		}
	}))
	backup := filepath.Join(t.TempDir(), "backup")
	if expect(t, 2, "no whole answer", "backup", "--endpoint", root, backup); exists(backup) {
		t.Error("a backup was left")
	}
	expect(t, 2, "no whole answer", "dump", "--endpoint", root)
	expect(t, 2, "in full or not at all", "compact", "--endpoint", root)
}

func TestInterruptEndsTheServersWork(t *testing.T) {
	db, handler := newHandler(t, 1000, server.Options{})
	var running atomic.Int64
	root := listen(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		running.Add(1)
		defer running.Add(-1)
		handler.ServeHTTP(w, r)
	}))
	// With the writer held, no change can end but by being cancelled.
	check(t, db.Write(t.Context(), func(*store.Tx) error {
		for _, args := range [][]string{
			{"query", "SELECT (SUM(RAND()) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"},
			{"update", "CLEAR ALL"}, {"load", sample}, {"load", sample, "-"}, {"compact"}, {"reason", "--entailment", "rdfs"},
		} {
			cmd := command(t, append(args, "--endpoint", root)...)
			_, err := cmd.StdinPipe()
			check(t, errors.Join(err, cmd.Start()))
			until(func() bool { return running.Load() == 1 })
			time.Sleep(50 * time.Millisecond) // for the body to follow
			check(t, cmd.Process.Signal(os.Interrupt))
			if code := exitCode(cmd.Wait()); code != 2 {
				t.Errorf("%v exited with %d", args, code)
			}
			until(func() bool { return running.Load() == 0 })
		}
		return nil
	}))
	if stats, err := db.Stats(); err != nil || stats.Quads != 1001 || len(stats.Regimes) > 0 {
		t.Errorf("the store changed: %+v, %v", stats, err)
	}
}

func TestShellCompletesThroughEndpoint(t *testing.T) {
	_, handler := newHandler(t, 3, server.Options{})
	var flags queryFlags
	flags.db.endpoint.url = listen(t, handler)
	if iris, err := (remoteTarget{&flags}).iris(t.Context(), mostUsed("name", "?s a ?name")); err != nil || fmt.Sprint(iris) != "[urn:Cat]" {
		t.Errorf("got %v, %v", iris, err)
	}
}
