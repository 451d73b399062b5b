package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/reeflective/readline"
	"github.com/reeflective/readline/inputrc"
	"golang.org/x/term"
)

// converse reads statements from a terminal until the user leaves. Here Ctrl-C stops
// only what is running, so the command's own context no longer counts.
func (s *shell) converse(ctx context.Context) error {
	ctx, stop := signal.NotifyContext(context.WithoutCancel(ctx), syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)

	s.timing = true
	editor := s.newEditor(ctx)
	note(`End a statement with ";" or an empty line. Tab completes, and .help says more.`)
	for {
		text, err := readStatement(ctx, editor)
		switch {
		case errors.Is(err, readline.ErrInterrupt):
			continue
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if err := s.executeUntilInterrupt(ctx, outlineOf(text).withoutClosing(text)); errors.Is(err, errQuit) {
			return nil
		} else if err != nil {
			note("error: " + withCaret(explain(err), err, terminalWidth(os.Stderr)))
		}
	}
}

func (s *shell) executeUntilInterrupt(ctx context.Context, text string) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	err := s.execute(ctx, text)
	if err != nil && ctx.Err() != nil {
		note("\nstopped")
		return nil
	}
	return err
}

// readStatement gives up when ctx ends, which the editor would not.
func readStatement(ctx context.Context, editor *readline.Shell) (string, error) {
	terminal := int(os.Stdin.Fd())
	state, err := term.GetState(terminal)
	if err != nil {
		return "", err
	}
	type outcome struct {
		text string
		err  error
	}
	read := make(chan outcome, 1)
	go func() {
		text, err := editor.Readline()
		read <- outcome{text, err}
	}()
	select {
	case o := <-read:
		return o.text, o.err
	case <-ctx.Done():
		return "", errors.Join(context.Cause(ctx), term.Restore(terminal, state))
	}
}

func (s *shell) newEditor(ctx context.Context) *readline.Shell {
	editor := readline.NewShell(inputrc.WithApp("rdfstore"))
	for setting, on := range map[string]bool{
		"enable-bracketed-paste": true, // so that a pasted query does not run at its first empty line
		"completion-ignore-case": true,
		"convert-meta":           false, // or letters beyond ASCII are taken for keys with Alt
	} {
		_ = editor.Config.Set(setting, on) // it cannot fail
	}
	for _, keys := range [][2]string{
		{`\M-[A`, "up-line-or-history"}, {`\M-OA`, "up-line-or-history"}, {`\M-[B`, "down-line-or-history"}, {`\M-OB`, "down-line-or-history"},
	} {
		_ = editor.Config.Bind("emacs", inputrc.Unescape(keys[0]), keys[1], false)
	}
	editor.Prompt.Primary(func() string { return "sparql> " })
	editor.AcceptMultiline = func(text []rune) bool { return s.isFinished(string(text)) }
	editor.Completer = func(text []rune, cursor int) readline.Completions {
		word, choices := s.complete(ctx, string(text[:cursor]), string(text[cursor:]))
		completions := readline.CompleteValues(choices...)
		completions.PREFIX = word
		return completions
	}
	if path := historyFile(); path != "" {
		history, _ := readline.NewHistoryFromFile(path) // one that is missing is made with the first statement
		editor.History.Add("history", history)
	}
	return editor
}

// isFinished reports whether Enter should run text, and not start another line.
func (s *shell) isFinished(text string) bool {
	outline := outlineOf(text)
	switch lines := strings.Split(text, "\n"); {
	case commandLine.MatchString(text) || strings.TrimSpace(text) == "" || outline.closing >= 0:
		return true
	case len(lines) == 1:
		return s.isWhole(text)
	default:
		return !outline.open && strings.TrimSpace(lines[len(lines)-1]) == ""
	}
}

// historyFile returns "" if no history is to be kept.
func historyFile() string {
	if path, set := os.LookupEnv("RDFSTORE_HISTORY"); set {
		return path
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".rdfstore_history")
	}
	return ""
}
