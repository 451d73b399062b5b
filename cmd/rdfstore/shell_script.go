package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/rdfstore/rdfstore/store"
)

// readScript runs the statements of a pipe or a file, and stops at the first error.
// A statement ends at a line's closing semicolon, before a command, or where it is
// whole and the next line begins another.
func (s *shell) readScript(ctx context.Context, r io.Reader) error {
	var (
		pending strings.Builder
		outline outliner
		skipped int // the lines before pending
	)
	flush := func() error {
		text := pending.String()
		if text == "" {
			return nil
		}
		err := s.execute(ctx, outline.withoutClosing(text))
		if syntax, ok := errors.AsType[*store.SyntaxError](err); ok {
			syntax.Line += skipped
		}
		skipped += strings.Count(text, "\n")
		pending.Reset()
		outline = outliner{}
		return err
	}
	lines := bufio.NewReader(r)
	for more := true; more; {
		line, err := lines.ReadString('\n')
		if more = err == nil; !more && !errors.Is(err, io.EOF) {
			return err
		}
		if err = nil; skipped == 0 && pending.Len() == 0 {
			line = strings.TrimPrefix(line, "\uFEFF")
		}
		isCommand := !outline.open && commandLine.MatchString(line)
		if isCommand || !outline.open && outline.form != "" && startsStatement(line) && s.isWhole(pending.String()) {
			err = flush()
		}
		pending.WriteString(line)
		if outline.add(line); err == nil && (isCommand || outline.closing >= 0 || !more) {
			err = flush()
		}
		if errors.Is(err, errQuit) {
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}
