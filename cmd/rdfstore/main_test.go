package main

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"rdfstore": main}) }

func TestScripts(t *testing.T) {
	samples, err := filepath.Abs("../../testdata")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:   "testdata/script",
		Setup: func(env *testscript.Env) error { env.Setenv("SAMPLES", samples); return nil },
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "serving": serving, "both": both},
	})
}

// exits is the script command "exits CODE PROGRAM ARGUMENT...".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	if got := exitCode(ts.Exec(args[1], args[2:]...)); got != want {
		ts.Fatalf("exited with %d, want %d", got, want)
	}
}

func exitCode(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	} else if err != nil {
		return -1
	}
	return 0
}

func TestEveryCommandShowsAnExample(t *testing.T) {
	for _, cmd := range rootCommand().Commands() {
		if !strings.Contains(cmd.Example, "rdfstore "+cmd.Name()) {
			t.Errorf("%s has no example", cmd.Name())
		}
	}
}

func TestEveryFlagIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../docs/command-line.md")
	check(t, err)
	for _, cmd := range rootCommand().Commands() {
		for _, flag := range regexp.MustCompile(`--[a-z-]+`).FindAllString(cmd.Flags().FlagUsages(), -1) {
			if !regexp.MustCompile(flag + `[^a-z-]`).Match(page) {
				t.Errorf("%s %s is not in the manual", cmd.Name(), flag)
			}
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func command(t *testing.T, args ...string) *exec.Cmd {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt to one process")
	}
	return exec.CommandContext(t.Context(), "rdfstore", args...)
}

const sample = "../../testdata/planets.ttl"

func TestClosedPipeEndsQuietly(t *testing.T) {
	cmd := command(t, "query", "--data", sample, `SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o }`)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	_, err = out.Read(make([]byte, 1))
	check(t, errors.Join(err, out.Close()))
	if err := cmd.Wait(); err != nil || stderr.Len() > 0 {
		t.Errorf("ended with %v and %q", err, &stderr)
	}
}

func TestInterruptedLoadChangesNothing(t *testing.T) {
	db := filepath.Join(t.TempDir(), "db")
	check(t, command(t, "load", "--db", db, sample).Run())
	before, err := command(t, "dump", "--db", db).Output()
	check(t, err)

	load := command(t, "load", "--db", db, "-")
	in, err := load.StdinPipe()
	check(t, err)
	check(t, load.Start())
	// This is more than a pipe holds, so the load is under way when it returns.
	_, err = io.WriteString(in, strings.Repeat("_:a <http://example.org/p> \"new\" .\n", 100_000))
	check(t, errors.Join(err, load.Process.Signal(os.Interrupt)))
	if code := exitCode(load.Wait()); code != 2 {
		t.Errorf("exited with %d", code)
	}
	after, err := command(t, "dump", "--db", db).Output()
	if err != nil || !bytes.Equal(before, after) {
		t.Errorf("the store changed: %v\n%s", err, after)
	}
}

// serve starts a server on a free port and returns its URL. It must stop cleanly on an interrupt.
func serve(t *testing.T, args ...string) (url string, stop func()) {
	cmd := command(t, append([]string{"serve", "--addr", "127.0.0.1:0"}, args...)...)
	stderr, err := cmd.StderrPipe()
	check(t, err)
	check(t, cmd.Start())
	line, err := bufio.NewReader(stderr).ReadString('\n')
	if url = regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(line); url == "" {
		t.Fatalf("the server said %q: %v", line, err)
	}
	return url, func() { check(t, errors.Join(cmd.Process.Signal(os.Interrupt), cmd.Wait())) }
}

func postUpdate(t *testing.T, url, token string) int {
	request, err := http.NewRequest(http.MethodPost, url+"sparql", strings.NewReader(`INSERT DATA { <urn:s> <urn:p> "served" }`))
	check(t, err)
	request.Header.Set("Content-Type", "application/sparql-update")
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := http.DefaultClient.Do(request)
	check(t, err)
	check(t, response.Body.Close())
	return response.StatusCode
}

func TestServe(t *testing.T) {
	db, tokenFile := filepath.Join(t.TempDir(), "db"), filepath.Join(t.TempDir(), "token")
	check(t, os.WriteFile(tokenFile, []byte("right\n"), 0o600))
	url, stop := serve(t, "--db", db, "--allow-update", "--token-file", tokenFile)
	if wrong, right := postUpdate(t, url, "wrong"), postUpdate(t, url, "right"); wrong != http.StatusUnauthorized || right/100 != 2 {
		t.Errorf("a wrong token got %d and the right one %d", wrong, right)
	}
	if out, err := command(t, "stats", "--db", db).CombinedOutput(); exitCode(err) != 2 || !bytes.Contains(out, []byte("locked")) {
		t.Errorf("beside a writer, stats gave %v: %s", err, out)
	}
	stop()

	url, stop = serve(t, "--db", db)
	defer stop()
	if status := postUpdate(t, url, ""); status != http.StatusForbidden {
		t.Errorf("an update of a read-only server got %d", status)
	}
	query := `SELECT * { ?s ?p ?o SERVICE <` + url + `sparql> { ?s ?p ?remote } }`
	out, err := command(t, "query", "--db", db, "--allow-remote", url, query).CombinedOutput()
	if err != nil || bytes.Count(out, []byte("served")) != 2 {
		t.Errorf("beside a reader, query gave %v: %s", err, out)
	}
}
