package regex

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"
)

const (
	maxTranslation = 4 << 20 // bytes of a pattern in the syntax of package regexp
	maxUnwatched   = 1 << 20 // steps of a search that does not watch the context
)

// linear is a pattern compiled for package regexp, whose searches take linear time.
type linear struct {
	first *regexp.Regexp
	// later matches one character and then the pattern, as its group 1. It searches
	// on from inside a text, where ^ and \b need to see what is before.
	later func() (*regexp.Regexp, error)
	size  int64
}

// newLinear returns nil for what package regexp refuses, such as a count above 1000.
func newLinear(tree *node) *linear {
	var source strings.Builder
	if translate(&source, tree); source.Len() > maxTranslation {
		return nil
	}
	first, err := regexp.Compile(source.String())
	if err != nil {
		return nil
	}
	later := sync.OnceValues(func() (*regexp.Regexp, error) { return regexp.Compile("(?s:.)(" + source.String() + ")") })
	return &linear{first: first, later: later, size: tree.size()}
}

var assertionSyntax = [...]string{
	textStart: `\A`, textEnd: `\z`, lineStart: `(?m:^)`, lineEnd: `(?m:$)`, wordBoundary: `\b`, notWordBoundary: `\B`,
}

// translate writes a regular tree in the syntax of package regexp.
func translate(out *strings.Builder, n *node) {
	switch {
	case out.Len() > maxTranslation:
	case n.kind == assertionNode:
		out.WriteString(assertionSyntax[n.assertion])
	case n.kind == charNode && len(n.set.ranges) == 0:
		out.WriteString(`[^\x00-\x{10ffff}]`)
	case n.kind == charNode:
		out.WriteByte('[')
		for _, r := range n.set.ranges {
			fmt.Fprintf(out, `\x{%x}-\x{%x}`, r.low, r.high)
		}
		out.WriteByte(']')
	default:
		if out.WriteByte('('); n.kind != groupNode {
			out.WriteString("?:")
		}
		for i, sub := range n.subs {
			if i > 0 && n.kind == choiceNode {
				out.WriteByte('|')
			}
			translate(out, sub)
		}
		if out.WriteByte(')'); n.kind == repeatNode {
			translateQuantifier(out, n)
		}
	}
}

func translateQuantifier(out *strings.Builder, n *node) {
	if n.most == unbounded {
		fmt.Fprintf(out, "{%d,}", n.least)
	} else {
		fmt.Fprintf(out, "{%d,%d}", n.least, n.most)
	}
	if n.reluctant {
		out.WriteByte('?')
	}
}

func (m *Matcher) findLinear(l *linear, text string, from int) ([]int, error) {
	if from == 0 {
		return m.search(l.first, l.size, text)
	}
	later, err := l.later()
	if err != nil {
		return nil, errLong // the one group more was too much
	}
	_, size := utf8.DecodeLastRuneInString(text[:from])
	match, err := m.search(later, l.size, text[from-size:])
	if match == nil {
		return nil, err
	}
	for i := range match {
		if match[i] >= 0 {
			match[i] += from - size
		}
	}
	return match[2:], nil
}

func (m *Matcher) search(re *regexp.Regexp, size int64, text string) ([]int, error) {
	if int64(len(text)) <= maxUnwatched/size {
		return re.FindStringSubmatchIndex(text), nil
	}
	match := re.FindReaderSubmatchIndex(&watchedText{m, text})
	if err := m.cancelled(); err != nil {
		return nil, err
	}
	return match, nil
}

// watchedText is a text that ends early when the search is cancelled.
type watchedText struct {
	matcher *Matcher
	rest    string
}

func (t *watchedText) ReadRune() (rune, int, error) {
	if t.rest == "" || t.matcher.cancelled() != nil {
		return 0, 0, io.EOF
	}
	r, size := utf8.DecodeRuneInString(t.rest)
	t.rest = t.rest[size:]
	return r, size, nil
}
