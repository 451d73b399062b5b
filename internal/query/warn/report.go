package warn

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Warning is one finding.
type Warning struct{ Code, Message string }

// The codes. Programs rely on them, so they never change.
const (
	codeUnbound       = "unbound-variable"
	codeLanguage      = "language-case"
	codeForeign       = "foreign-extension"
	codeFunction      = "unknown-function"
	codeEmptyGraph    = "empty-graph"
	codeFilter        = "filter-error"
	codeExpression    = "expression-error"
	codeAggregate     = "aggregate-error"
	codeLeftOut       = "triple-left-out"
	codeTripleSubject = "triple-term-subject"
	codeParameter     = "string-parameter"
	codeNeverEqual    = "never-equal"
	codeNearMiss      = "near-miss"
	// CodeTooMany marks the warning that stands for those past a limit.
	CodeTooMany = "too-many"
)

const (
	// MaxWarnings is the most that one request gives, before one that says so.
	MaxWarnings = 10
	maxMessage  = 700 // bytes
)

// Report gathers the warnings of one request. It is for one goroutine.
type Report struct{ Warnings []Warning }

func (r *Report) addf(code, format string, args ...any) {
	r.add(newWarning(code, format, args...))
}

func (r *Report) add(w Warning) {
	if r.full() || slices.Contains(r.Warnings, w) {
		return
	}
	if len(r.Warnings) == MaxWarnings {
		w = newWarning(CodeTooMany, "there are more warnings than these %d", MaxWarnings)
	}
	r.Warnings = append(r.Warnings, w)
}

func (r *Report) full() bool { return len(r.Warnings) > MaxWarnings }

// newWarning makes a message of one short line that is safe for a terminal,
// whatever the data that it quotes.
func newWarning(code, format string, args ...any) Warning {
	var line strings.Builder
	for _, r := range shorten(fmt.Sprintf(format, args...), maxMessage) {
		if unicode.IsGraphic(r) {
			line.WriteRune(r)
		} else {
			line.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return Warning{code, line.String()}
}

func shorten(s string, most int) string {
	if len(s) <= most {
		return s
	}
	return strings.ToValidUTF8(s[:most], "") + "…"
}

// counted returns "1 row" or "2 rows".
func counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.FormatInt(n, 10) + " " + noun
}
