package expr

import (
	"io"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

const (
	maxCachedRegexes = 256
	maxSteps         = 1 << 20 // of a match that does not watch for cancellation
	maxNeedles       = 16
)

type regexSource struct{ pattern, flags string }

// regex is a compiled XPath regular expression. It is immutable.
type regex struct {
	*regexp.Regexp
	// later matches one character and then the expression, as its group 1. It
	// searches on from inside a text, where ^ and \b need to see what is before.
	later    func() (*regexp.Regexp, error)
	size     int    // about how many steps it takes for each byte, at worst
	verbatim bool   // the flag q: a replacement has no escapes either
	literal  string // the whole expression, if it is just that
	nullable bool   // it matches the empty string, so REPLACE refuses it

	// Every match holds one of the needles, and finding them is much quicker
	// than running the expression.
	needles []string
	fold    bool                           // look for them in the text in lower case
	find    func(text, needle string) bool // set if finding the needle is matching
}

// compileRegex returns nil for a pattern or flags that XPath does not allow, and
// an error for what it allows but Go's engine cannot do.
func compileRegex(source regexSource) (*regex, error) {
	translated, err := translateRegex(source)
	var tree *syntax.Regexp
	if err == nil {
		tree, err = syntax.Parse(translated, syntax.Perl)
	}
	re := &regex{verbatim: strings.Contains(source.flags, "q"), fold: strings.Contains(source.flags, "i")}
	if err == nil {
		re.Regexp, err = regexp.Compile(translated)
	}
	if err != nil {
		return nil, fatalRegexError(source, err)
	}
	re.later = sync.OnceValues(func() (*regexp.Regexp, error) { return regexp.Compile("(?s:.)(" + translated + ")") })
	re.nullable, re.size = re.MatchString(""), treeSize(tree)
	if re.needles = re.required(tree); len(re.needles) == 1 {
		re.find = finder(tree)
		if tree.Op == syntax.OpLiteral && !re.fold {
			re.literal = re.needles[0]
		}
	}
	return re, nil
}

func treeSize(tree *syntax.Regexp) int {
	size := 1
	if tree.Op == syntax.OpLiteral {
		size = len(tree.Rune)
	}
	for _, sub := range tree.Sub {
		size += treeSize(sub)
	}
	return size * max(1, tree.Min, tree.Max)
}

func (re *regex) isSlowOn(text string) bool { return len(text) > maxSteps/re.size }

// required returns strings of which every match of tree holds one, or nil.
func (re *regex) required(tree *syntax.Regexp) (needles []string) {
	switch tree.Op {
	case syntax.OpLiteral:
		// The parser also writes [aA] as a folded literal, and [a] under the flag i as a plain one.
		text, folded := string(tree.Rune), tree.Flags&syntax.FoldCase != 0
		if lower, ascii := appendSwapped(nil, text, 'A'); folded && re.fold && ascii {
			return []string{string(lower)}
		} else if !folded && !re.fold {
			return []string{text}
		}
	case syntax.OpCapture, syntax.OpPlus:
		return re.required(tree.Sub[0])
	case syntax.OpConcat:
		for _, sub := range tree.Sub {
			if some := re.required(sub); shortest(some) > shortest(needles) {
				needles = some
			}
		}
	case syntax.OpAlternate:
		for _, sub := range tree.Sub {
			some := re.required(sub)
			if needles = append(needles, some...); some == nil || len(needles) > maxNeedles {
				return nil
			}
		}
	}
	return needles
}

func shortest(needles []string) int {
	if needles == nil {
		return 0
	}
	return len(slices.MinFunc(needles, func(a, b string) int { return len(a) - len(b) }))
}

// finder returns the test that tree amounts to, if it is a literal between
// optional anchors.
func finder(tree *syntax.Regexp) func(text, needle string) bool {
	if tree.Op == syntax.OpLiteral {
		return strings.Contains
	}
	is := func(ops ...syntax.Op) bool {
		return tree.Op == syntax.OpConcat &&
			slices.EqualFunc(tree.Sub, ops, func(sub *syntax.Regexp, op syntax.Op) bool { return sub.Op == op })
	}
	switch {
	case is(syntax.OpBeginText, syntax.OpLiteral):
		return strings.HasPrefix
	case is(syntax.OpLiteral, syntax.OpEndText):
		return strings.HasSuffix
	case is(syntax.OpBeginText, syntax.OpLiteral, syntax.OpEndText):
		return func(text, needle string) bool { return text == needle }
	}
	return nil
}

// screen decides a match by the needles alone, where they can.
func (ev *Evaluator) screen(re *regex, text string) (match, decided bool) {
	if re.needles == nil {
		return false, false
	}
	if re.fold {
		var ascii bool
		if ev.scratch, ascii = appendSwapped(ev.scratch[:0], text, 'A'); !ascii {
			return false, false
		}
		text = view(ev.scratch)
	}
	if re.find != nil {
		return re.find(text, re.needles[0]), true
	}
	return false, !slices.ContainsFunc(re.needles, func(needle string) bool { return strings.Contains(text, needle) })
}

func matches(ev *Evaluator, n *node, re *regex) *value {
	text, _, ok := ev.text(ev.eval(n.args[0]))
	if !ok {
		return nil
	}
	if match, decided := ev.screen(re, text); decided {
		return boolean(match)
	}
	if re.isSlowOn(text) {
		return boolean(re.MatchReader(&watchedText{ev: ev, rest: text}))
	}
	return boolean(re.MatchString(text))
}

// watchedText is a text that ends early when the query is cancelled.
type watchedText struct {
	ev   *Evaluator
	rest string
}

func (t *watchedText) ReadRune() (rune, int, error) {
	if t.rest == "" || t.ev.cancelled() {
		return 0, 0, io.EOF
	}
	r, size := utf8.DecodeRuneInString(t.rest)
	t.rest = t.rest[size:]
	return r, size, nil
}

// withRegex prepares a function whose second argument is a pattern, and whose
// argument number flagsAt, if it has one, is the flags.
func withRegex(flagsAt int, f func(*Evaluator, *node, *regex) *value) func([]*node) (evalFunc, error) {
	return func(args []*node) (evalFunc, error) {
		source, constant := constantSource(args[1], args[flagsAt:])
		var fixed *regex
		var err error
		if constant {
			fixed, err = compileRegex(source)
		}
		return func(ev *Evaluator, n *node) *value {
			re := fixed
			if !constant {
				re = ev.computedRegex(args[1], args[flagsAt:])
			}
			if re == nil {
				return nil
			}
			return f(ev, n, re)
		}, err
	}
}

func constantSource(pattern *node, flags []*node) (source regexSource, ok bool) {
	var r reader
	source.pattern, ok = r.simple(new(value).setTerm(pattern.term))
	if ok && len(flags) > 0 {
		source.flags, ok = r.simple(new(value).setTerm(flags[0].term))
	}
	return source, ok
}

func (ev *Evaluator) computedRegex(pattern *node, flags []*node) *regex {
	var source regexSource
	var ok bool
	if source.pattern, ok = ev.simple(ev.eval(pattern)); ok && len(flags) > 0 {
		source.flags, ok = ev.simple(ev.eval(flags[0]))
	}
	if !ok {
		return nil
	}
	re, cached := ev.regexes[source]
	if cached {
		return re
	}
	source = regexSource{strings.Clone(source.pattern), strings.Clone(source.flags)}
	re, err := compileRegex(source)
	if err != nil {
		ev.fail(err)
	}
	if ev.regexes == nil || len(ev.regexes) == maxCachedRegexes {
		ev.regexes = map[regexSource]*regex{}
	}
	ev.regexes[source] = re
	return re
}
