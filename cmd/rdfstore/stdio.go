package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"syscall"
	"unicode"

	"github.com/dustin/go-humanize"
	"golang.org/x/term"
)

// errClosedPipe means that the reader of standard output has had enough.
var errClosedPipe = errors.New("standard output is closed")

// stdout tells a closed pipe on standard output from one anywhere else.
var stdout io.Writer = standardOutput{}

type standardOutput struct{}

func (standardOutput) Write(p []byte) (int, error) {
	const windowsBrokenPipe, windowsNoData = 109, 232
	reasoningLine.clear()
	n, err := os.Stdout.Write(p)
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		if errno == syscall.EPIPE || runtime.GOOS == "windows" && (errno == windowsBrokenPipe || errno == windowsNoData) {
			return n, errClosedPipe
		}
	}
	return n, err
}

// openStdin returns standard input as a reader that gives up when ctx ends, which a
// read from a terminal or an idle pipe would not.
func openStdin(ctx context.Context) io.ReadCloser {
	r, w := io.Pipe()
	go func() {
		defer context.AfterFunc(ctx, func() { w.CloseWithError(context.Cause(ctx)) })()
		_, err := io.Copy(w, os.Stdin)
		w.CloseWithError(err)
	}()
	return r
}

func readStdin(ctx context.Context) ([]byte, error) { return io.ReadAll(openStdin(ctx)) }

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// note writes a line to standard error. Messages may quote data, so control
// characters are escaped.
func note(message string) {
	var b strings.Builder
	for _, r := range message {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			fmt.Fprintf(&b, `\u%04X`, r)
		} else {
			b.WriteRune(r)
		}
	}
	reasoningLine.clear()
	fmt.Fprintln(os.Stderr, b.String())
}

// answer prints the answer to a question and returns errNo for "no".
func answer(yes bool, ifYes, ifNo string) error {
	if yes {
		_, err := fmt.Fprintln(stdout, ifYes)
		return err
	}
	fmt.Fprintln(stdout, ifNo) // the exit code carries the answer even if this fails
	return errNo
}

// count returns text such as "1 quad" or "1,024 quads".
func count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return humanize.Comma(n) + " " + noun
}

func printJSON[T any](value T) error {
	encoder := json.NewEncoder(stdout)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
