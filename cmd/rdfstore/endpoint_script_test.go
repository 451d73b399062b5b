package main

import (
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// serving is the script command "serving VARIABLE FLAG...". It runs a server until
// the script ends, and puts its URL in the variable.
func serving(ts *testscript.TestScript, _ bool, args []string) {
	cmd := exec.Command("rdfstore", append([]string{"serve", "--addr", "127.0.0.1:0"}, args[1:]...)...) //nolint:noctx // Defer ends it
	cmd.Dir = ts.MkAbs(".")
	stderr, err := cmd.StderrPipe()
	ts.Check(err)
	ts.Check(cmd.Start())
	ts.Defer(func() {
		if runtime.GOOS == "windows" {
			_, _ = cmd.Process.Kill(), cmd.Wait()
			return
		}
		ts.Check(errors.Join(cmd.Process.Signal(os.Interrupt), cmd.Wait()))
	})
	line, _ := bufio.NewReader(stderr).ReadString('\n')
	go io.Copy(io.Discard, stderr) //nolint:errcheck // it ends with the server
	url := regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(line)
	if url == "" {
		ts.Fatalf("the server said %q", line)
	}
	ts.Setenv(args[0], url)
}

// unsteady matches what differs between two runs or two stores, and the one hint that should.
var unsteady = regexp.MustCompile(`in [\d.]+ s|time [\d.]+ ms|(into|size +) [\d.]+ \w*B|"bytes": \d+|s[0-9a-f]{16}n|--db DIR|--endpoint URL`)

// both is the script command "both CODE [<FILE] COMMAND ARGUMENT...". It runs the command
// on the folder "local" and through $URL, and they must print the same and exit with CODE.
func both(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	var stdin string
	if args = args[1:]; strings.HasPrefix(args[0], "<") {
		stdin, args = ts.ReadFile(args[0][1:]), args[1:]
	}
	var printed [2]string
	for i, where := range [][]string{{"--db", "local"}, {"--endpoint", ts.Getenv("URL")}} {
		var stdout, stderr strings.Builder
		cmd := exec.Command("rdfstore", slices.Concat(args[:1], where, args[1:])...) //nolint:noctx // it ends by itself
		cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = ts.MkAbs("."), strings.NewReader(stdin), &stdout, &stderr
		if got := exitCode(cmd.Run()); got != want {
			ts.Fatalf("with %s it exited with %d, want %d: %s", where[0], got, want, &stderr)
		}
		if printed[i] = unsteady.ReplaceAllString(stdout.String()+"-- stderr --\n"+stderr.String(), "…"); i == 1 {
			_, _ = io.WriteString(ts.Stdout(), stdout.String())
			_, _ = io.WriteString(ts.Stderr(), stderr.String())
		}
	}
	if printed[0] != printed[1] {
		ts.Fatalf("with --db:\n%s\nwith --endpoint:\n%s", printed[0], printed[1])
	}
}
