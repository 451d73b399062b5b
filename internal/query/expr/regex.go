package expr

import (
	"errors"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/regex"
)

const maxCachedRegexes = 256

type regexSource struct{ pattern, flags string }

// compileRegex returns nil for an invalid pattern, which is an expression error.
func compileRegex(source regexSource) (*regex.Regexp, error) {
	re, err := regex.Compile(source.pattern, source.flags)
	if errors.Is(err, regex.ErrInvalid) {
		return nil, nil
	}
	return re, err
}

func matches(ev *Evaluator, n *node, re *regex.Regexp) *value {
	text, _, ok := ev.textOf(n.args[0])
	if !ok {
		return nil
	}
	match, err := ev.matcher.Match(re, text)
	if err != nil {
		return ev.fail(err)
	}
	return boolean(match)
}

func prepareRegex(n *node) error {
	pattern, err := patternOf(n.args[1], n.args[2:])
	n.eval = func(ev *Evaluator, n *node) *value {
		if re := pattern(ev); re != nil {
			return matches(ev, n, re)
		}
		return nil
	}
	return err
}

func prepareReplace(n *node) error {
	pattern, err := patternOf(n.args[1], n.args[3:])
	if err != nil {
		return err
	}
	return yields(func(ev *Evaluator, n *node) (text, tag string, ok bool) {
		if re := pattern(ev); re != nil {
			return replace(ev, n, re)
		}
		return "", "", false
	})(n)
}

// patternOf returns the function that gives a row's regular expression, or nil
// for an error. There is at most one node of flags.
func patternOf(pattern *node, flags []*node) (func(*Evaluator) *regex.Regexp, error) {
	source, constant := constantSource(pattern, flags)
	if !constant {
		return func(ev *Evaluator) *regex.Regexp { return ev.computedRegex(pattern, flags) }, nil
	}
	fixed, err := compileRegex(source)
	return func(*Evaluator) *regex.Regexp { return fixed }, err
}

func constantSource(pattern *node, flags []*node) (source regexSource, ok bool) {
	var r reader
	source.pattern, ok = r.simple(new(value).setTerm(pattern.term))
	if ok && len(flags) > 0 {
		source.flags, ok = r.simple(new(value).setTerm(flags[0].term))
	}
	return source, ok
}

func (ev *Evaluator) computedRegex(pattern *node, flags []*node) *regex.Regexp {
	var source regexSource
	var ok bool
	if source.pattern, ok = ev.simpleOf(pattern); ok && len(flags) > 0 {
		source.flags, ok = ev.simpleOf(flags[0])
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
		ev.regexes = map[regexSource]*regex.Regexp{}
	}
	ev.regexes[source] = re
	return re
}
