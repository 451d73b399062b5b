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
	text, _, ok := ev.text(ev.eval(n.args[0]))
	if !ok {
		return nil
	}
	match, err := ev.matcher.Match(re, text)
	if err != nil {
		return ev.fail(err)
	}
	return boolean(match)
}

// withRegex prepares a function whose second argument is a pattern, and whose
// argument number flagsAt, if it has one, is the flags.
func withRegex(flagsAt int, f func(*Evaluator, *node, *regex.Regexp) *value) func([]*node) (evalFunc, error) {
	return func(args []*node) (evalFunc, error) {
		source, constant := constantSource(args[1], args[flagsAt:])
		var fixed *regex.Regexp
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

func (ev *Evaluator) computedRegex(pattern *node, flags []*node) *regex.Regexp {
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
		ev.regexes = map[regexSource]*regex.Regexp{}
	}
	ev.regexes[source] = re
	return re
}
