// Package regex matches the regular expressions of XPath 3.1.
//
// A pattern is parsed into a tree (parse.go, class.go), and each question goes to
// the cheapest engine that can answer it:
//
//   - Substrings that every match must hold reject most texts, and decide a
//     pattern that is only a literal (needle.go).
//   - Whether there is a match is decided by a DFA that is built as the texts call
//     for its states (nfa.go, dfa.go).
//   - Where a match and its groups lie is found by backtracking (program.go,
//     backtrack.go). A search that takes more than linear time is handed to package
//     regexp (linear.go).
//
// Back-references and very large repeat counts have no automaton, so they can only
// backtrack, which may take exponential time. Every engine therefore watches a
// context, and that is why the backtracker is our own: the libraries that have
// back-references cannot be stopped from outside.
package regex

import (
	"context"
	"errors"
	"strings"
	"sync"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// ErrInvalid is the error for a pattern or flags that XPath does not allow.
var ErrInvalid = errors.New("invalid regular expression")

const (
	maxPattern = 1 << 20 // bytes, and also ranges of characters in its classes
	maxDepth   = 1000
	maxStack   = 1 << 21 // choices that a search may have open
)

var (
	errLong  error = &errs.LimitError{Limit: "regular expression size", Max: maxPattern, Unit: "bytes"}
	errDeep  error = &errs.LimitError{Limit: "regular expression nesting", Max: maxDepth, Unit: "levels"}
	errStack error = &errs.LimitError{Limit: "regular expression backtracking", Max: maxStack, Unit: "open choices"}
)

// Regexp is a compiled pattern. Several goroutines may share it.
type Regexp struct {
	verbatim     bool
	matchesEmpty bool
	needles      needles

	// Each engine is made when it is first needed.
	nfa     func() *nfa // nil if there is none
	program func() *program
	linear  func() *linear // nil if package regexp cannot serve
}

// Compile parses a pattern. Besides ErrInvalid it may return an *errs.LimitError,
// or an *errs.SyntaxError for a feature of other dialects, such as look-ahead.
func Compile(pattern, flags string) (*Regexp, error) {
	tree, groups, err := parse(pattern, flags)
	if err != nil {
		return nil, err
	}
	core := tree.core()
	return &Regexp{
		verbatim:     strings.Contains(flags, "q"),
		matchesEmpty: tree.matchesEmpty(),
		needles:      findNeedles(core),
		nfa:          sync.OnceValue(func() *nfa { return newNFA(core) }),
		program:      sync.OnceValue(func() *program { return newProgram(tree, groups) }),
		linear:       sync.OnceValue(func() *linear { return newLinear(tree) }),
	}, nil
}

// MatchesEmpty reports whether re matches the empty text.
func (re *Regexp) MatchesEmpty() bool { return re.matchesEmpty }

// Verbatim reports whether re has the flag q.
func (re *Regexp) Verbatim() bool { return re.verbatim }

// Matcher holds the memory of searches, so that they seldom allocate. It serves
// any number of patterns, on one goroutine at a time. The zero Matcher is ready.
type Matcher struct {
	// Context, if not nil, ends a long search with its cause.
	Context context.Context

	lowered []byte
	dfas    dfaCache
	backtracker
}

func (m *Matcher) cancelled() error {
	if m.Context != nil && m.Context.Err() != nil {
		return context.Cause(m.Context)
	}
	return nil
}

// Match reports whether text holds a match of re.
func (m *Matcher) Match(re *Regexp, text string) (bool, error) {
	if match, decided := m.screen(&re.needles, text); decided {
		return match, nil
	}
	if d := m.dfas.get(re); d != nil {
		return m.runDFA(d, text)
	}
	match, err := m.find(re, text, 0)
	return match != nil, err
}

// Find returns the first match that starts at or after the offset from: its start
// and end, and then those of each group, which are -1 if it took no part. The
// result is nil if there is none, and lasts until the next call.
func (m *Matcher) Find(re *Regexp, text string, from int) ([]int, error) {
	if from == 0 { // later, screening would read the text again for each match
		if match, decided := m.screen(&re.needles, text); decided && !match {
			return nil, nil
		}
	}
	if from == 0 && len(text) >= longText && !re.program().anchored {
		if d := m.dfas.get(re); d != nil {
			if match, err := m.runDFA(d, text); !match {
				return nil, err
			}
		}
	}
	return m.find(re, text, from)
}

// longText is the size from which Find first asks the DFA, because a failing
// search for a pattern such as ".*x" takes quadratic time.
const longText = 128

// A search that takes more steps than this is no longer taken to be linear.
const (
	freeSteps    = 1 << 12
	stepsPerByte = 64
)

func (m *Matcher) find(re *Regexp, text string, from int) ([]int, error) {
	p := re.program()
	// Package regexp takes a final newline to start another line, and XPath does not.
	if p.regular && (!p.multiline || !strings.HasSuffix(text, "\n")) {
		// Engines differ on the groups of a loop whose body can be empty, so such a
		// pattern must not change engines with the length of the text.
		if !p.emptyLoops {
			match, err := m.backtrack(p, text, from, freeSteps+stepsPerByte*int64(len(text)-from))
			if !errors.Is(err, errBudget) && !errors.Is(err, errStack) {
				return match, err
			}
		}
		if l := re.linear(); l != nil {
			return m.findLinear(l, text, from)
		}
	}
	return m.backtrack(p, text, from, noBudget)
}
