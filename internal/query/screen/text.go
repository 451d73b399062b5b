package screen

import (
	"strings"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// textTest compares the first bytes of a literal with those of a constant.
type textTest struct {
	others  byKind
	reading Reading
	tagged  bool // a language tag makes no difference

	mask, head uint64 // the bytes to compare, and the constant's
	relation   relation
}

// newTextTest returns nil unless operand is a Reading that gives text.
func newTextTest(others byKind, operand algebra.Expr) *textTest {
	reading, _, ok := ReadingOf(operand)
	if !ok || reading.isNumber() {
		return nil
	}
	return &textTest{others: others, reading: reading, mask: ^uint64(0)}
}

// setConstant reports whether it could keep the head of text as it is.
func (t *textTest) setConstant(text string) (exact bool) {
	if t.head = summary.TextHead(text); t.reading.result == lowerCase {
		t.head = asciiHead(t.head)
	}
	return t.head&highBits == 0 || t.reading.result != lowerCase
}

func newTextComparison(others byKind, r relation, operand algebra.Expr, constant string) test {
	t := newTextTest(others, operand)
	if t == nil || r[0] == r[2] && isVariable(operand) { // IDs decide whether two strings are equal
		return nil
	}
	t.setConstant(constant)
	t.relation = relation{r[0], Unsure, r[2]}
	return t
}

// prefixTest makes a test of STRSTARTS, or of a REGEX that starts with ^ and a text.
func (c compiler) prefixTest(call *algebra.Call) test {
	t, constant := newTextTest(c.byKind(call), call.Args[0]), c.constant(call.Args[1])
	if t == nil || !isString(constant) {
		return nil
	}
	prefix, whole := constant.Value(), true
	if call.Func == "REGEX" {
		flags := rdf.String("")
		if len(call.Args) > 2 {
			flags = c.constant(call.Args[2])
		}
		if !isString(flags) || strings.Trim(flags.Value(), "is") != "" {
			return nil
		}
		fold := strings.Contains(flags.Value(), "i")
		if prefix, whole = anchoredPrefix(prefix, fold); !whole && prefix != "" && !c.isValidRegex(call) {
			return nil
		}
		if fold {
			t.reading.result = lowerCase
		}
	}
	if prefix == "" {
		return nil
	}
	t.tagged, t.relation = true, relation{False, Unsure, False}
	t.mask <<= 8 * max(0, summary.HeadBytes-len(prefix))
	if t.setConstant(prefix) && whole && len(prefix) <= summary.HeadBytes && !strings.Contains(prefix, "\x00") {
		t.relation[1] = True
	}
	return t
}

func (c compiler) isValidRegex(call *algebra.Call) bool {
	args := append([]algebra.Expr{&algebra.Const{Term: rdf.String("")}}, call.Args[1:]...)
	return !c.constant(&algebra.Call{Func: call.Func, Args: args}).IsZero()
}

// anchoredPrefix returns what every text that matches a pattern starts with, and
// whether the pattern asks for no more. To fold, it is ASCII in lower case.
func anchoredPrefix(pattern string, fold bool) (prefix string, whole bool) {
	prefix, anchored := strings.CutPrefix(pattern, "^")
	if !anchored || strings.Contains(pattern, "|") {
		return "", false
	}
	end := strings.IndexFunc(prefix, func(r rune) bool {
		return strings.ContainsRune(`\.?*+{}()[]^$`, r) || fold && r >= utf8.RuneSelf
	})
	if end >= 0 {
		if strings.IndexByte("?*{", prefix[end]) >= 0 { // the character before may be absent
			_, size := utf8.DecodeLastRuneInString(prefix[:end])
			end -= size
		}
		prefix = prefix[:end]
	}
	if fold {
		prefix = strings.ToLower(prefix)
	}
	return prefix, end < 0
}

func (t *textTest) term(id ids.ID, s summary.Summary) Verdict {
	if t.reading.text == asItIs && s.Space != xsd.String && (s.Space != xsd.LangString || !t.tagged) {
		return t.others.unlike(id, s)
	}
	switch s = t.reading.Of(s); {
	case s.Space == xsd.NoSpace:
		return Unsure
	case s.Head&t.mask == t.head:
		return t.relation[1]
	}
	return t.relation.byHead(s.Head&t.mask, t.head, t.head)
}

func (t *textTest) around(id ids.ID) stretch {
	return stretch{id.Tag().Range(), t.term(id, summary.OfID(id))}
}
