package expr

import (
	"fmt"
	"regexp/syntax"
	"strings"
	"unicode"
)

// A set of characters is held as what goes between "[" and "]", never with a
// leading "^", so that sets are united by writing one after the other.
const emptySet = `\P{Any}`

// exactly matches one character of a set, whatever the flag i says.
func exactly(set string) string { return "(?-i:[" + set + "])" }

func quoteRune(r rune) string { return fmt.Sprintf(`\x{%x}`, r) }

// The characters that start and continue an XML name.
const (
	nameStartChars = `\:A-Z_a-z\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}` +
		`\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}`
	nameChars = nameStartChars + `\-.0-9\x{B7}\x{300}-\x{36F}\x{203F}\x{2040}`
)

var classEscapes = map[rune]string{
	's': `\t\n\r `, 'd': `\p{Nd}`, 'w': `\p{L}\p{M}\p{N}\p{S}`, 'i': nameStartChars, 'c': nameChars,
}

func (t *translator) property() string {
	opened := t.take("{")
	name, rest, closed := strings.Cut(t.rest, "}")
	switch t.rest = rest; {
	case !opened || !closed:
	case name == "IsBasicLatin":
		return `\x00-\x7f`
	case strings.HasPrefix(name, "Is"):
		return t.fail(unsupported(`Unicode blocks; use a script such as \p{Greek}, or a range`))
	case unicode.Categories[name] != nil || unicode.Scripts[name] != nil:
		return `\p{` + name + `}`
	}
	return t.fail(errBadRegex)
}

// class reads a character class, after its "[".
func (t *translator) class() string {
	negated := t.take("^")
	set := t.members()
	if negated {
		set = t.complement(set)
	}
	if t.err == nil && t.take("-[") {
		set = t.complement(t.complement(set) + t.class())
	}
	if !t.take("]") {
		return t.fail(errBadRegex)
	}
	return set
}

func (t *translator) members() string {
	var ranges, sets strings.Builder
	at := func(prefix string) bool { return strings.HasPrefix(t.rest, prefix) }
	for t.err == nil && !at("]") && !at("-[") {
		low, set := t.member()
		if sets.WriteString(set); sets.Len() > maxRegex {
			return t.fail(errLongRegex)
		}
		if set != "" {
			continue
		}
		high := low
		if !at("-]") && !at("-[") && !at("--[") && t.take("-") {
			if high, set = t.member(); set != "" || high < low {
				return t.fail(errBadRegex)
			}
		}
		if t.fold {
			t.spent += int(high-low) / 64 // the parser folds a range character by character
		}
		ranges.WriteString(quoteRune(low) + "-" + quoteRune(high))
	}
	switch {
	case ranges.Len()+sets.Len() == 0:
		return t.fail(errBadRegex)
	case t.fold && ranges.Len() > 0:
		return t.spell("(?i)["+ranges.String()+"]") + sets.String()
	}
	return ranges.String() + sets.String()
}

func (t *translator) member() (r rune, set string) {
	if r = t.next(); r == '\\' {
		return t.escape()
	}
	return r, ""
}

func (t *translator) complement(set string) string { return t.spell("[^" + set + "]") }

// spell lists the ranges of a class that is written for package regexp.
func (t *translator) spell(class string) string {
	if t.spent += len(class); t.spent > maxRegex || t.err != nil {
		return t.fail(errLongRegex)
	}
	tree, err := syntax.Parse(class, syntax.Perl)
	if err != nil {
		return t.fail(errBadRegex)
	}
	var set strings.Builder
	switch tree.Op { // the parser has simpler names for some classes
	case syntax.OpAnyChar:
		return `\p{Any}`
	case syntax.OpAnyCharNotNL:
		return `\x00-\x09\x0b-\x{10ffff}`
	case syntax.OpLiteral:
		set.WriteString(quoteRune(tree.Rune[0]))
		if tree.Flags&syntax.FoldCase != 0 {
			set.WriteString(quoteRune(unicode.SimpleFold(tree.Rune[0])))
		}
		return set.String()
	}
	for i := 0; i < len(tree.Rune); i += 2 {
		set.WriteString(quoteRune(tree.Rune[i]) + "-" + quoteRune(tree.Rune[i+1]))
	}
	if t.spent += set.Len(); set.Len() == 0 {
		return emptySet
	}
	return set.String()
}
