package screen

import (
	"math/bits"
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
	others byKind
	str    bool // the variable is within STR, so any literal has a text
	tagged bool // a string with a language tag has one
	lower  bool // the text is put in lower case

	mask, head uint64 // the bytes to compare, and the constant's
	relation   relation
}

// newTextTest returns nil unless operand is the variable, with STR and then LCASE
// around it or not.
func newTextTest(others byKind, operand algebra.Expr) *textTest {
	t := &textTest{others: others, mask: ^uint64(0)}
	if inner := argumentOf("LCASE", operand); inner != nil {
		operand, t.lower = inner, true
	}
	if inner := argumentOf("STR", operand); inner != nil {
		operand, t.str = inner, true
	}
	if !isVariable(operand) {
		return nil
	}
	return t
}

func newTextComparison(others byKind, r relation, operand algebra.Expr, constant string) test {
	t := newTextTest(others, operand)
	if t == nil || r[0] == r[2] && isVariable(operand) { // IDs decide whether two strings are equal
		return nil
	}
	t.head, t.relation = summary.TextHead(constant), relation{r[0], Unsure, r[2]}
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
		t.lower = t.lower || fold
	}
	if prefix == "" {
		return nil
	}
	t.tagged, t.head, t.relation = true, summary.TextHead(prefix), relation{False, Unsure, False}
	t.mask <<= 8 * max(0, summary.HeadBytes-len(prefix))
	if whole && len(prefix) <= summary.HeadBytes && !strings.Contains(prefix, "\x00") {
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
	switch {
	case s.Space == xsd.String, t.tagged && s.Space == xsd.LangString, t.str && s.HasText():
	case t.str:
		return Unsure
	default:
		return t.others.unlike(id, s)
	}
	head, mask := s.Head, t.mask
	if t.lower {
		var known uint64
		head, known = lowerHead(head, t.head)
		mask &= known
	}
	if head&mask != t.head&mask {
		return t.relation.byHead(head&mask, t.head&mask, t.head&mask)
	}
	if mask != t.mask {
		return Unsure
	}
	return t.relation[1]
}

// lowerHead puts a head in lower case, as far as comparing it with other needs.
// known masks the bytes for which that can be done.
func lowerHead(head, other uint64) (lower, known uint64) {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	ascii := head &^ highBits
	capitals := (ascii + ones*(0x80-'A')) &^ (ascii + ones*(0x7f-'Z')) & highBits &^ head
	before := bits.LeadingZeros64(head & highBits) // the first character outside ASCII
	// Such a character stays outside in any case, except for İ, ı, ſ and the Kelvin sign.
	if lead := byte(head << before >> 56); other<<before>>63 == 0 && lead != 0xc4 && lead != 0xc5 && lead != 0xe2 {
		before += 8
	}
	return head | capitals>>2, ^(^uint64(0) >> before)
}

func (t *textTest) around(id ids.ID) stretch {
	return stretch{id.Tag().Range(), t.term(id, summary.OfID(id))}
}
