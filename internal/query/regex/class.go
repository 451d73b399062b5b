package regex

import (
	_ "embed"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
)

var (
	anyChar    = newCharSet(charRange{0, unicode.MaxRune})
	notLineEnd = newCharSet(charRange{'\n', '\n'}, charRange{'\r', '\r'}).complement()
)

// The characters that start an XML name, and the others that may continue one.
var (
	nameStartChars = []charRange{
		{':', ':'}, {'A', 'Z'}, {'_', '_'}, {'a', 'z'}, {0xC0, 0xD6}, {0xD8, 0xF6}, {0xF8, 0x2FF}, {0x370, 0x37D}, {0x37F, 0x1FFF},
		{0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF}, {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
	}
	moreNameChars = []charRange{{'-', '.'}, {'0', '9'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}}
)

// classEscapes gives the set of \s and its like, and of their complements.
var classEscapes = func() map[rune]func() *charSet {
	escapes := map[rune]func() *charSet{}
	for letter, build := range map[rune]func() *charSet{
		's': func() *charSet { return newCharSet(charRange{'\t', '\n'}, charRange{'\r', '\r'}, charRange{' ', ' '}) },
		'd': func() *charSet { return tableSet(unicode.Nd) },
		'w': func() *charSet { return tableSet(unicode.L, unicode.M, unicode.N, unicode.S) },
		'i': func() *charSet { return newCharSet(slices.Clone(nameStartChars)...) },
		'c': func() *charSet { return newCharSet(slices.Concat(nameStartChars, moreNameChars)...) },
	} {
		escapes[letter] = sync.OnceValue(build)
		escapes[unicode.ToUpper(letter)] = sync.OnceValue(func() *charSet { return build().complement() })
	}
	return escapes
}()

//go:embed blocks.txt
var blockList string

var blocks = sync.OnceValue(func() map[string][]charRange {
	byName := map[string][]charRange{}
	for line := range strings.Lines(blockList) {
		if fields := strings.Fields(line); fields[0] != "#" {
			low, _ := strconv.ParseInt(fields[1], 16, 32)
			high, _ := strconv.ParseInt(fields[2], 16, 32)
			byName[fields[0]] = append(byName[fields[0]], charRange{rune(low), rune(high)})
		}
	}
	return byName
})

// property reads the "{name}" of a category, a block or a script.
func (p *parser) property() *charSet {
	p.expect('{')
	var letters strings.Builder
	for p.err == nil && !p.take('}') {
		letters.WriteRune(p.next())
	}
	name := letters.String()
	switch block, isBlock := strings.CutPrefix(name, "Is"); {
	case isBlock && blocks()[block] != nil:
		return newCharSet(slices.Clone(blocks()[block])...)
	case unicode.Categories[name] != nil:
		return p.charged(tableSet(unicode.Categories[name]))
	case unicode.Scripts[name] != nil:
		return p.charged(tableSet(unicode.Scripts[name]))
	}
	p.fail(ErrInvalid)
	return anyChar
}

// escape reads what follows a backslash: one character, or a set of them.
func (p *parser) escape() (r rune, set *charSet) {
	switch r = p.next(); {
	case r == 'n':
		return '\n', nil
	case r == 'r':
		return '\r', nil
	case r == 't':
		return '\t', nil
	case r == 'p':
		return 0, p.property()
	case r == 'P':
		return 0, p.property().complement()
	case classEscapes[r] != nil:
		return 0, classEscapes[r]()
	case unicode.IsLetter(r) || r >= '0' && r <= '9':
		p.fail(ErrInvalid)
	}
	return r, nil
}

// class reads a character class, after its "[".
func (p *parser) class() *charSet {
	defer p.nest()()
	p.extended = false // white space counts within a class
	negated := p.take('^')
	set := p.members()
	if negated {
		set = set.complement()
	}
	if p.err == nil && p.take('-') && p.take('[') {
		set = p.charged(set.without(p.class()))
	}
	p.expect(']')
	return set
}

func (p *parser) members() *charSet {
	var ranges []charRange
	at := func(prefix string) bool { return strings.HasPrefix(p.rest, prefix) }
	for p.err == nil && !at("]") && !at("-[") {
		low, set := p.member()
		if set != nil {
			ranges = append(ranges, p.charged(set).ranges...)
			continue
		}
		high := low
		if !at("-]") && !at("-[") && !at("--[") && p.take('-') {
			if high, set = p.member(); set != nil || high < low {
				p.fail(ErrInvalid)
			}
		}
		// The flag i widens characters and ranges, but not escapes such as \p{Lu}.
		if ranges = append(ranges, charRange{low, high}); p.ignoreCase {
			p.charge(int(max(0, min(high, lastCased)-low)) / 8)
			ranges = appendCaseVariants(ranges, charRange{low, high})
		}
	}
	if len(ranges) == 0 {
		p.fail(ErrInvalid)
	}
	return newCharSet(ranges...)
}

func (p *parser) member() (r rune, set *charSet) {
	if r = p.next(); r == '\\' {
		return p.escape()
	}
	return r, nil
}

func (p *parser) charged(set *charSet) *charSet {
	p.charge(len(set.ranges))
	return set
}

// charge bounds the time and memory that go into spelling out classes.
func (p *parser) charge(ranges int) {
	if p.spent += ranges; p.spent > maxPattern {
		p.fail(errLong)
	}
}
