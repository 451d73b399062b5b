package expr

import (
	"encoding/hex"
	"hash"
	"math"
	"strings"
	"sync"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/rdf"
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

// built sets out to a string that was appended to out.buf[:0].
func (ev *Evaluator) built(out *value, buf []byte, tag string) *value {
	switch ev.held += cap(buf) - cap(out.buf); {
	case len(buf) > maxString:
		return ev.fail(errLongString)
	case ev.held > maxHeld:
		return ev.fail(errHeld)
	case len(buf) > longString && ev.cancelled():
		return nil
	}
	return out.setTerm(rdf.LangString(out.keep(buf), tag))
}

func strLen(ev *Evaluator, out, a *value) *value {
	if text, _, ok := ev.text(a); ok {
		return out.setInt(lex.CountChars(text))
	}
	return nil
}

func substr(ev *Evaluator, n *node) *value {
	text, tag, okText := ev.text(ev.eval(n.args[0]))
	start, ok := ev.number(ev.eval(n.args[1]))
	if !okText || !ok {
		return nil
	}
	from, to := start.Round().Float64(), math.Inf(1)
	if len(n.args) == 3 {
		length, ok := ev.number(ev.eval(n.args[2]))
		if !ok {
			return nil
		}
		to = from + length.Round().Float64()
	}
	if from = max(from, 1); from < to {
		text = text[offset(text, from-1):]
		text = text[:offset(text, to-from)]
	} else {
		text = "" // also for NaN
	}
	return ev.register(n).setTerm(rdf.LangString(text, tag))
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
	text, tag, okText := ev.text(ev.eval(n.args[0]))
	part, partTag, okPart := ev.text(ev.eval(n.args[1]))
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
func textPart(wantBefore bool) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		text, part, tag, ok := ev.compatible(n)
		if !ok {
			return nil
		}
		before, after, found := strings.Cut(text, part)
		switch {
		case !found:
			return ev.register(n).setTerm(rdf.String(""))
		case wantBefore:
			return ev.register(n).setTerm(rdf.LangString(before, tag))
		}
		return ev.register(n).setTerm(rdf.LangString(after, tag))
	}
}

func encodeForURI(ev *Evaluator, out, a *value) *value {
	text, _, ok := ev.text(a)
	if !ok {
		return nil
	}
	const digits = "0123456789ABCDEF"
	buf := out.buf[:0]
	for _, c := range []byte(text) {
		if lex.IsLetter(c) || lex.IsDigit(c) || strings.IndexByte("-_.~", c) >= 0 {
			buf = append(buf, c)
		} else {
			buf = append(buf, '%', digits[c>>4], digits[c&15])
		}
	}
	return ev.built(out, buf, "")
}

// concat makes CONCAT or fn:concat, which differ in what they take as text.
func concat(textOf func(*Evaluator, *value) (text, language string, ok bool)) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		out := ev.register(n)
		buf, shared := out.buf[:0], ""
		for i, arg := range n.args {
			text, tag, ok := textOf(ev, ev.eval(arg))
			switch {
			case !ok:
				return nil
			case len(buf)+len(text) > maxString:
				return ev.fail(errLongString)
			case i == 0:
				shared = tag
			case tag != shared:
				shared = ""
			}
			buf = append(buf, text...)
		}
		return ev.built(out, buf, shared)
	}
}

func langMatches(ev *Evaluator, _, a, b *value) *value {
	tag, okTag := ev.simple(a)
	wanted, okWanted := ev.simple(b)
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

func digest(newHash func() hash.Hash) evalFunc {
	pool := sync.Pool{New: func() any { return newHash() }}
	return unary(func(ev *Evaluator, out, a *value) *value {
		text, ok := ev.simple(a)
		if !ok {
			return nil
		}
		h := pool.Get().(hash.Hash)
		defer pool.Put(h)
		h.Reset()
		ev.scratch = append(ev.scratch[:0], text...)
		h.Write(ev.scratch)
		return ev.built(out, hex.AppendEncode(out.buf[:0], h.Sum(ev.scratch[:0])), "")
	})
}
