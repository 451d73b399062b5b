package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"github.com/rdfstore/rdfstore/store"
)

// withCaret adds to the first line of message the source line of a syntax error
// in err, with a caret under its position. The line is cut to width, unless that
// is 0, as a line that wraps would leave the caret pointing at nothing.
func withCaret(message string, err error, width int) string {
	syntax, ok := errors.AsType[*store.SyntaxError](err)
	if !ok || syntax.Before+syntax.After == "" {
		return message
	}
	number := strconv.Itoa(syntax.Line)
	before, after := visible(syntax.Before), visible(syntax.After)
	if room := width - len(number) - len("   | "); room > 0 {
		after = keepStart(after, max(room/3, room-uniseg.StringWidth(before)))
		before = keepEnd(before, room-max(uniseg.StringWidth(after), 1))
	}
	first, advice, _ := strings.Cut(message, "\n")
	return strings.TrimSuffix(fmt.Sprintf("%s\n  %s | %s\n  %*s | %*s^\n%s",
		first, number, before+after, len(number), "", uniseg.StringWidth(before), "", advice), "\n")
}

// visible returns text with nothing whose width on a terminal is in doubt.
func visible(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t':
			return ' '
		case unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			return utf8.RuneError
		}
		return r
	}, text)
}

func keepStart(text string, width int) string {
	for kept := []rune(text); uniseg.StringWidth(text) > width && len(kept) > 0; text = string(kept) + "…" {
		kept = kept[:len(kept)-1]
	}
	return text
}

func keepEnd(text string, width int) string {
	for kept := []rune(text); uniseg.StringWidth(text) > width && len(kept) > 0; text = "…" + string(kept) {
		kept = kept[1:]
	}
	return text
}
