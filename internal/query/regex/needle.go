package regex

import (
	"slices"
	"strings"
	"unicode/utf8"
	"unsafe"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// maxNeedles is the most searches that are still quicker than one run of the DFA.
const maxNeedles = 4

// needles are strings of which every match holds at least one.
type needles struct {
	texts   []string
	lowered bool // they are to be found in the text with its ASCII in lower case
	exact   bool // a text that holds one is sure to match
}

// screen decides a match by the needles alone, where they can.
func (m *Matcher) screen(n *needles, text string) (match, decided bool) {
	if n.texts == nil {
		return false, false
	}
	ascii := true
	if n.lowered {
		m.lowered, ascii = lex.AppendLowerASCII(m.lowered[:0], text)
		text = unsafe.String(unsafe.SliceData(m.lowered), len(m.lowered))
	}
	for _, needle := range n.texts {
		if strings.Contains(text, needle) {
			return true, n.exact
		}
	}
	// The long s and the Kelvin sign are the only other cases of ASCII letters.
	return false, ascii || !strings.Contains(text, "\u017f") && !strings.Contains(text, "\u212a")
}

func findNeedles(core *node) needles {
	// The DFA refuses most texts at the first character of a pattern such as ^abc.
	if core.isAnchored() && len(core.subs) > 1 && core.subs[1].kind == charNode {
		return needles{}
	}
	n := required(core)
	if n.lowered && n.shortest() < 2 {
		return needles{} // not worth lowering the text for
	}
	return n
}

func (n needles) shortest() int {
	if n.texts == nil {
		return 0
	}
	return len(slices.MinFunc(n.texts, func(a, b string) int { return len(a) - len(b) }))
}

// lower returns n for a search in lower case.
func (n needles) lower() needles {
	if n.lowered {
		return n
	}
	result := needles{lowered: true, exact: n.exact}
	for _, text := range n.texts {
		lower, _ := lex.AppendLowerASCII(nil, text)
		result.texts = append(result.texts, string(lower))
		result.exact = result.exact && !slices.ContainsFunc(lower, lex.IsLetter)
	}
	return result
}

func required(n *node) needles {
	switch {
	case n.kind == choiceNode:
		return requiredOfChoice(n.subs)
	case n.kind == repeatNode && n.least > 0:
		inner := required(n.subs[0])
		inner.exact = inner.exact && n.least == 1
		return inner
	case n.kind == charNode, n.kind == sequenceNode, n.kind == groupNode:
		return requiredOfSequence(n.flatten(nil))
	}
	return needles{}
}

func requiredOfChoice(branches []*node) needles {
	union := needles{exact: true}
	for _, branch := range branches {
		some := required(branch)
		if some.texts == nil || len(union.texts)+len(some.texts) > maxNeedles {
			return needles{}
		}
		if union.lowered || some.lowered {
			union, some = union.lower(), some.lower()
		}
		union.texts, union.exact = append(union.texts, some.texts...), union.exact && some.exact
	}
	return union
}

// requiredOfSequence picks the part, or the run of literal parts, whose needles
// promise the fewest false hits for the fewest searches.
func requiredOfSequence(parts []*node) (best needles) {
	for rest := parts; len(rest) > 0; {
		some, used := literalRun(rest)
		if used == 0 {
			if used = 1; rest[0].kind != charNode {
				some = required(rest[0])
			}
		}
		some.exact = some.exact && used == len(parts)
		if some.texts != nil && (best.texts == nil || some.shortest()*len(best.texts) > best.shortest()*len(some.texts)) {
			best = some
		}
		rest = rest[used:]
	}
	return best
}

// literalRun returns the needle of the leading parts that are each one character
// or one ASCII letter in all its cases, and how many those are.
func literalRun(parts []*node) (_ needles, used int) {
	var text []byte
	var anyCase, oneCase bool // there are letters of that sort
	for ; used < len(parts) && parts[used].kind == charNode; used++ {
		set := parts[used].set
		if r, ok := set.single(); ok {
			text, oneCase = utf8.AppendRune(text, r), oneCase || r < utf8.RuneSelf && lex.IsLetter(byte(r))
		} else if letter, ok := set.caselessLetter(); ok {
			text, anyCase = append(text, letter), true
		} else {
			break
		}
	}
	if used == 0 {
		return needles{}, 0
	}
	if anyCase {
		text, _ = lex.AppendLowerASCII(nil, string(text))
	}
	return needles{texts: []string{string(text)}, lowered: anyCase, exact: !anyCase || !oneCase}, used
}

// caselessLetter returns the ASCII letter whose cases make up s.
func (s *charSet) caselessLetter() (letter byte, ok bool) {
	if len(s.ranges) == 0 || s.ranges[0].low < 'A' || s.ranges[0].low > 'Z' {
		return 0, false
	}
	upper := s.ranges[0].low
	return byte(upper), slices.Equal(s.ranges, asciiLiterals()[literalKey{upper, true}].set.ranges)
}
