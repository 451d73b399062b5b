package jsonread

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// MaxDepth bounds the nesting of arrays and objects.
const MaxDepth = 1000

// Parse returns the values in a text. Files that were concatenated, or that have
// a value on each line, hold several. A repeated key is an invalid statement to
// the options; any other fault is an error.
func Parse(ctx context.Context, text string, o *turtle.Options) ([]Value, error) {
	if len(text) > math.MaxInt32 {
		return nil, o.At(0, &errs.LimitError{Limit: "JSON size", Max: math.MaxInt32, Unit: "bytes"})
	}
	p := parser{ctx: ctx, options: o, document: &document{name: o.File, text: text}}
	if !utf8.ValidString(text) {
		return nil, p.errorAt(turtle.ValidPrefix([]byte(text)), turtle.NotUTF8)
	}
	var values []Value
	for p.space(); p.pos < len(text); p.space() {
		if rest, marked := strings.CutPrefix(text[p.pos:], "\uFEFF"); marked {
			p.pos = len(text) - len(rest)
			continue
		}
		if c := text[p.pos]; c != '{' && c != '[' {
			return nil, p.expected("a JSON object or array")
		}
		values = append(values, Value{p.document, uint32(len(p.nodes))})
		if err := p.value(0); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// ParseValue parses a text that is exactly one value, of any kind, as that of an
// rdf:JSON literal is. A repeated key is an error.
func ParseValue(ctx context.Context, text string) (Value, error) {
	values, err := Parse(ctx, "["+text+"]", &turtle.Options{})
	if err != nil {
		return Value{}, err
	}
	if items := slices.Collect(values[0].Items()); len(values) == 1 && len(items) == 1 {
		return items[0], nil
	}
	return Value{}, values[0].Error("expected one value")
}

type parser struct {
	*document
	ctx     context.Context
	options *turtle.Options
	pos     int
}

// space passes white space, and returns the next byte, or 0 at the end.
func (p *parser) space() byte {
	for ; p.pos < len(p.text); p.pos++ {
		if c := p.text[p.pos]; !lex.IsSpace(c) {
			return c
		}
	}
	return 0
}

func (p *parser) accept(c byte) bool {
	if p.pos == len(p.text) || p.text[p.pos] != c {
		return false
	}
	p.pos++
	return true
}

func (p *parser) fail(message string) error { return p.errorAt(p.pos, "not valid JSON: "+message) }

// expected names the usual slips, where it sees one.
func (p *parser) expected(what string) error {
	switch rest := p.text[p.pos:]; {
	case rest == "":
		what += ", but the input ends"
	case strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*") || rest[0] == '#':
		what += "; JSON has no comments"
	case rest[0] == '\'':
		what += "; JSON's strings are in double quotes"
	case (rest[0] == ']' || rest[0] == '}') && strings.HasSuffix(strings.TrimSpace(p.text[:p.pos]), ","):
		what += "; JSON has no comma after the last item"
	}
	return p.fail("expected " + what)
}

func (p *parser) value(depth int) error {
	if len(p.nodes)%4096 < 2 && p.ctx.Err() != nil { // a member adds two nodes
		return context.Cause(p.ctx)
	}
	switch c := p.space(); {
	case c == '"':
		return p.string()
	case c == '-' || lex.IsDigit(c):
		return p.number()
	case (c == '[' || c == '{') && depth == MaxDepth:
		return p.options.At(p.errorAt(p.pos, "").Line, &errs.LimitError{Limit: "JSON nesting depth", Max: MaxDepth, Unit: "levels"})
	case c == '[':
		return p.container(Array, ']', depth+1)
	case c == '{':
		return p.container(Object, '}', depth+1)
	case p.word("true", Boolean) || p.word("false", Boolean) || p.word("null", Null):
		return nil
	}
	return p.expected("a value")
}

// add records the value from start to pos.
func (p *parser) add(kind Kind, start int, escaped bool) {
	p.nodes = append(p.nodes, node{start: uint32(start), end: uint32(p.pos), kind: kind, escaped: escaped})
}

func (p *parser) word(word string, kind Kind) bool {
	if !strings.HasPrefix(p.text[p.pos:], word) {
		return false
	}
	p.pos += len(word)
	p.add(kind, p.pos-len(word), false)
	return true
}

func (p *parser) container(kind Kind, closer byte, depth int) error {
	index := len(p.nodes)
	p.add(kind, p.pos, false)
	p.pos++
	keys := map[string]int{}
	for more := p.space() != closer; more; more = p.accept(',') {
		if kind == Object {
			if err := p.key(keys); err != nil {
				return err
			}
		}
		if err := p.value(depth); err != nil {
			return err
		}
		p.space()
	}
	if !p.accept(closer) {
		return p.expected("',' or '" + string(closer) + "'")
	}
	p.nodes[index].end = uint32(len(p.nodes))
	return nil
}

// key reads a key and its colon. seen has the node of each earlier key.
func (p *parser) key(seen map[string]int) error {
	if p.space() != '"' {
		return p.expected("a key in quotes")
	}
	index := len(p.nodes)
	if err := p.string(); err != nil {
		return err
	}
	key := Value{p.document, uint32(index)}
	if earlier, repeated := seen[key.Text()]; repeated {
		p.nodes[earlier].superseded = true
		if err := p.options.Invalid(key.Error("the key is repeated, so its earlier value would be lost")); err != nil {
			return err
		}
	}
	seen[key.Text()] = index
	if p.space(); !p.accept(':') {
		return p.expected("':'")
	}
	return nil
}

func (p *parser) string() error {
	start, escaped := p.pos, false
	for p.pos++; p.pos < len(p.text); p.pos++ {
		switch c := p.text[p.pos]; {
		case c == '"':
			p.pos++
			p.add(String, start, escaped)
			return nil
		case c < ' ':
			return p.fail("a string may hold a line end, a tab or another control character only as an escape")
		case c == '\\':
			char, n := escape(p.text[p.pos:])
			if n == 0 {
				return p.expected(`an escape, such as \n, \\ or \u00E9`)
			}
			if utf16.IsSurrogate(char) {
				return p.fail("the string holds half of a surrogate pair")
			}
			p.pos, escaped = p.pos+n-1, true
		}
	}
	return p.expected("a closing quote")
}

// escape returns the character that the escape at the start of text stands for,
// and its length, which is 0 if it is none.
func escape(text string) (c rune, n int) {
	if len(text) >= 2 {
		if i := strings.IndexByte(`"\/bfnrt`, text[1]); i >= 0 {
			return rune("\"\\/\b\f\n\r\t"[i]), 2
		}
	}
	const size = len(`\u0000`)
	unit := func(text string) (rune, bool) {
		if len(text) < size || text[:2] != `\u` {
			return 0, false
		}
		code, err := strconv.ParseUint(text[2:size], 16, 16)
		return rune(code), err == nil
	}
	c, ok := unit(text)
	if !ok {
		return 0, 0
	}
	if low, ok := unit(text[size:]); ok && utf16.DecodeRune(c, low) != utf8.RuneError {
		return utf16.DecodeRune(c, low), 2 * size
	}
	return c, size
}

func (p *parser) number() error {
	start := p.pos
	p.accept('-')
	valid := p.accept('0') || p.digits()
	if valid && p.accept('.') {
		valid = p.digits()
	}
	if valid && (p.accept('e') || p.accept('E')) {
		_ = p.accept('+') || p.accept('-')
		valid = p.digits()
	}
	if !valid {
		return p.expected("a digit")
	}
	p.add(Number, start, false)
	return nil
}

func (p *parser) digits() bool {
	start := p.pos
	for p.pos < len(p.text) && lex.IsDigit(p.text[p.pos]) {
		p.pos++
	}
	return p.pos > start
}
