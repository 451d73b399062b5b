package expr

import "github.com/rdfstore/rdfstore/internal/term/termkey"

// textFunc computes a node as a string and its language tag, with any direction;
// ok is false for an error or any other term. String functions pass their results to each other in
// this form, and a term is made only of the last. The text lasts until the next row.
type textFunc func(ev *Evaluator, n *node) (text, tag string, ok bool)

func (ev *Evaluator) textOf(n *node) (text, tag string, ok bool) { return n.text(ev, n) }

// simpleOf is textOf for a string with no language tag.
func (ev *Evaluator) simpleOf(n *node) (string, bool) {
	text, tag, ok := n.text(ev, n)
	return text, ok && tag == ""
}

// evalText is the textFunc of a node that has no quicker one.
func evalText(ev *Evaluator, n *node) (text, tag string, ok bool) { return ev.text(ev.eval(n)) }

func constantText(_ *Evaluator, n *node) (text, tag string, ok bool) {
	return n.term.Value(), termkey.Tag(n.term), true
}

// yields prepares a function whose result is always a string, or an error.
func yields(f textFunc) func(*node) error {
	return func(n *node) error {
		n.eval, n.text, n.isString = textAsTerm, f, true
		return nil
	}
}

func textAsTerm(ev *Evaluator, n *node) *value {
	if text, tag, ok := n.text(ev, n); ok {
		return ev.register(n).setTerm(termkey.Tagged(text, tag))
	}
	return nil
}

// buffer returns the empty buffer in which n builds its text.
func (ev *Evaluator) buffer(n *node) []byte { return ev.register(n).buf[:0] }

// built returns the text that was appended to the buffer of n.
func (ev *Evaluator) built(n *node, buf []byte, tag string) (string, string, bool) {
	out := ev.register(n)
	switch ev.held += cap(buf) - cap(out.buf); {
	case len(buf) > maxString:
		ev.fail(errLongString)
	case ev.held > maxHeld:
		ev.fail(errHeld)
	case len(buf) <= longString || !ev.cancelled():
		return out.keep(buf), tag, true
	}
	return "", "", false
}
