package expr

import (
	"encoding/hex"
	"hash"
	"math"
	"strings"
	"sync"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

const (
	maxString  = 64 << 20  // of one computed string
	maxHeld    = 512 << 20 // of all that one expression computes on the way
	longString = 1 << 20   // from which each step checks for cancellation
)

var (
	errLongString error = &errs.LimitError{Limit: "computed string size", Max: maxString, Unit: "bytes"}
	errHeld       error = &errs.LimitError{Limit: "expression memory", Max: maxHeld, Unit: "bytes"}
)

func strLen(ev *Evaluator, n *node) *value {
	if text, _, ok := ev.textOf(n.args[0]); ok {
		return ev.register(n).setInt(lex.CountChars(text))
	}
	return nil
}

func substr(ev *Evaluator, n *node) (text, tag string, ok bool) {
	text, tag, okText := ev.textOf(n.args[0])
	start, ok := ev.number(ev.eval(n.args[1]))
	if !okText || !ok {
		return "", "", false
	}
	from, to := start.Round().Float64(), math.Inf(1)
	if len(n.args) == 3 {
		length, ok := ev.number(ev.eval(n.args[2]))
		if !ok {
			return "", "", false
		}
		to = from + length.Round().Float64()
	}
	if from = max(from, 1); from < to {
		text = text[offset(text, from-1):]
		return text[:offset(text, to-from)], tag, true
	}
	return "", tag, true // also for NaN
}

// offset returns how many bytes the first characters of text take.
func offset(text string, characters float64) int {
	if characters < float64(len(text)) {
		left := int(characters)
		for i := range text {
			if left--; left < 0 {
				return i
			}
		}
	}
	return len(text)
}

// compatible returns two strings if the second has no tag or that of the first.
func (ev *Evaluator) compatible(n *node) (text, part, tag string, ok bool) {
	text, tag, okText := ev.textOf(n.args[0])
	part, partTag, okPart := ev.textOf(n.args[1])
	return text, part, tag, okText && okPart && (partTag == "" || partTag == tag)
}

func textTest(test func(text, part string) bool) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		if text, part, _, ok := ev.compatible(n); ok {
			return boolean(test(text, part))
		}
		return nil
	}
}

// textPart makes STRBEFORE or STRAFTER.
func textPart(wantBefore bool) textFunc {
	return func(ev *Evaluator, n *node) (text, tag string, ok bool) {
		text, part, tag, ok := ev.compatible(n)
		switch at := strings.Index(text, part); {
		case at < 0:
			return "", "", ok
		case wantBefore:
			return text[:at], tag, ok
		default:
			return text[at+len(part):], tag, ok
		}
	}
}

func encodeForURI(ev *Evaluator, n *node) (text, tag string, ok bool) {
	if text, _, ok = ev.textOf(n.args[0]); !ok {
		return "", "", false
	}
	const digits = "0123456789ABCDEF"
	buf := ev.buffer(n)
	for _, c := range []byte(text) {
		if lex.IsLetter(c) || lex.IsDigit(c) || c == '-' || c == '_' || c == '.' || c == '~' {
			buf = append(buf, c)
		} else {
			buf = append(buf, '%', digits[c>>4], digits[c&15])
		}
	}
	return ev.built(n, buf, "")
}

// concat makes CONCAT or fn:concat, which differ in what they take as text.
func concat(textOf textFunc) textFunc {
	return func(ev *Evaluator, n *node) (string, string, bool) {
		buf, shared := ev.buffer(n), ""
		for i, arg := range n.args {
			text, tag, ok := textOf(ev, arg)
			switch {
			case !ok:
				return "", "", false
			case len(buf)+len(text) > maxString:
				ev.fail(errLongString)
				return "", "", false
			case i == 0:
				shared = tag
			case tag != shared:
				shared = ""
			}
			buf = append(buf, text...)
		}
		return ev.built(n, buf, shared)
	}
}

func langMatches(ev *Evaluator, n *node) *value {
	tag, okTag := ev.simpleOf(n.args[0])
	wanted, okWanted := ev.simpleOf(n.args[1])
	switch {
	case !okTag || !okWanted:
		return nil
	case wanted == "*":
		return boolean(tag != "")
	case len(tag) > len(wanted) && tag[len(wanted)] == '-':
		tag = tag[:len(wanted)]
	}
	return boolean(strings.EqualFold(tag, wanted))
}

func digest(newHash func() hash.Hash) textFunc {
	pool := sync.Pool{New: func() any { return newHash() }}
	return func(ev *Evaluator, n *node) (text, tag string, ok bool) {
		if text, ok = ev.simpleOf(n.args[0]); !ok {
			return "", "", false
		}
		h := pool.Get().(hash.Hash)
		defer pool.Put(h)
		h.Reset()
		ev.scratch = append(ev.scratch[:0], text...)
		h.Write(ev.scratch)
		return ev.built(n, hex.AppendEncode(ev.buffer(n), h.Sum(ev.scratch[:0])), "")
	}
}
