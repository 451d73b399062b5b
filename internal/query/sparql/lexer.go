package sparql

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/term/iri"
	"github.com/rdfstore/rdfstore/internal/term/lex"
)

type tokenKind uint8

const (
	endToken    tokenKind = iota
	symbolToken           // a keyword or punctuation
	iriToken
	nameToken // a prefixed name
	blankToken
	varToken
	stringToken
	langToken
	integerToken
	decimalToken
	doubleToken
)

type token struct {
	kind   tokenKind
	pos    int
	text   string // as written
	symbol string // of a symbolToken: its text, in upper case except for "a"
	colon  int    // of a nameToken: where in text its prefix ends
}

// lexer cuts text into tokens, one ahead of the parser.
type lexer struct {
	prefixes
	src, file string
	version   string // that the text is held to, or ""
	tok       token
	cut       token // the last prefixed name that was read as a keyword and a shorter name

	// These keep the time linear.
	noPrefix    int   // no prefixed name starts before this offset
	keywordsEnd int   // the current word is made of keywords up to this offset
	located     place // the last that was asked for
}

func (l *lexer) start() {
	limit(len(l.src), MaxSize, "query size", "bytes")
	if !utf8.ValidString(l.src) {
		for i, r := range l.src {
			if r == utf8.RuneError && !strings.HasPrefix(l.src[i:], "\ufffd") {
				l.failFrom(i, "the text is not valid UTF-8")
			}
		}
	}
	l.next()
}

func (l *lexer) is(symbol string) bool { return l.tok.symbol == symbol }

func (l *lexer) accept(symbol string) bool {
	if !l.is(symbol) {
		return false
	}
	l.next()
	return true
}

func (l *lexer) expect(symbol string) {
	if !l.accept(symbol) {
		l.expected(strconv.Quote(symbol))
	}
}

// take returns the current token and moves past it.
func (l *lexer) take() token {
	t := l.tok
	l.next()
	return t
}

// at returns the byte at offset i, or 0 past the end.
func (l *lexer) at(i int) byte {
	if i < len(l.src) {
		return l.src[i]
	}
	return 0
}

func (l *lexer) emit(kind tokenKind, start, end int) {
	l.tok = token{kind: kind, pos: start, text: l.src[start:end]}
}

func (l *lexer) emitSymbol(start, end int) {
	l.emit(symbolToken, start, end)
	l.tok.symbol = l.tok.text
}

// next reads the token after the current one.
func (l *lexer) next() {
	i := l.skipSpace(l.tok.pos + len(l.tok.text))
	if i == len(l.src) {
		l.emit(endToken, i, i)
		return
	}
	if n := reifyingLen(l.src[i:]); n > 0 {
		l.emitSymbol(i, i+n)
		return
	}
	switch c := l.src[i]; c {
	case '?', '$':
		l.scanVariable(i)
	case '<':
		l.scanIRI(i)
	case '"', '\'':
		l.scanString(i)
	case '@':
		l.scanLanguage(i)
	case '_':
		l.scanBlank(i)
	case '+', '-', '.', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
		l.scanNumber(i)
	case '{', '}', '(', ')', '[', ']', ',', ';', '*', '/', '=':
		l.emitSymbol(i, i+1)
	case '>', '!':
		l.scanOperator(i, '=')
	case '|', '^', '&':
		l.scanOperator(i, c)
	default:
		l.scanWord(i)
	}
}

// reifyingLen returns the length of the punctuation of triple terms, reifiers and
// annotations that s starts with, or 0.
func reifyingLen(s string) int {
	switch {
	case s[0] == '~':
		return 1
	case len(s) < 2:
		return 0
	}
	switch s[:2] {
	case "<<":
		if strings.HasPrefix(s, "<<(") {
			return 3
		}
		return 2
	case ")>":
		if strings.HasPrefix(s, ")>>") {
			return 3
		}
	case ">>", "{|", "|}":
		return 2
	}
	return 0
}

func (l *lexer) skipSpace(i int) int {
	for ; i < len(l.src); i++ {
		switch l.src[i] {
		case ' ', '\t', '\n', '\r':
		case '#':
			n := strings.IndexAny(l.src[i:], "\r\n")
			if n < 0 {
				return len(l.src)
			}
			i += n
		default:
			return i
		}
	}
	return i
}

// scanOperator reads one character, or two if the next is second.
func (l *lexer) scanOperator(i int, second byte) {
	if l.at(i+1) == second {
		l.emitSymbol(i, i+2)
	} else {
		l.emitSymbol(i, i+1)
	}
}

// scanIRI reads an IRI if there is a whole one, and else a comparison.
func (l *lexer) scanIRI(start int) {
	for i := start + 1; ; i++ {
		switch c := l.at(i); {
		case c == '>':
			l.emit(iriToken, start, i+1)
			return
		case c == '\\' && l.at(i+1)|0x20 == 'u':
		case c < utf8.RuneSelf && !iri.Allows(rune(c)):
			l.scanOperator(start, '=')
			return
		}
	}
}

func (l *lexer) scanString(start int) {
	quote := l.src[start : start+quoteLength(l.src[start:])]
	for i := start + len(quote); i < len(l.src); i++ {
		switch c := l.src[i]; {
		case c == '\\':
			i++
		case c == quote[0] && strings.HasPrefix(l.src[i:], quote):
			l.emit(stringToken, start, i+len(quote))
			return
		case (c == '\n' || c == '\r') && len(quote) == 1:
			l.failFrom(start, "the string does not end on its line")
		}
	}
	l.failFrom(start, "the string does not end")
}

func quoteLength(s string) int {
	if len(s) >= 3 && s[1] == s[0] && s[2] == s[0] {
		return 3
	}
	return 1
}

func (l *lexer) scanLanguage(start int) {
	n := lex.LangTagLen(l.src[start+1:])
	if n == 0 {
		l.failFrom(start, "expected a language tag")
	}
	end := start + 1 + n
	if l.version != Version11 && strings.HasPrefix(l.src[end:], "--") && lex.IsLetter(l.at(end+2)) {
		direction := end
		for end += len("--"); lex.IsLetter(l.at(end)); {
			end++
		}
		if text := l.src[direction:end]; text != "--ltr" && text != "--rtl" {
			l.failAt(token{pos: direction, text: text}, "expected the base direction --ltr or --rtl")
		}
	}
	l.emit(langToken, start, end)
}

var numberTokens = [...]tokenKind{lex.Integer: integerToken, lex.Decimal: decimalToken, lex.Double: doubleToken}

// scanNumber reads a number if there is one, and else a sign or a dot.
func (l *lexer) scanNumber(start int) {
	if n, kind := lex.NumberLen(l.src[start:]); n > 0 {
		l.emit(numberTokens[kind], start, start+n)
	} else {
		l.emitSymbol(start, start+1)
	}
}

// scanVariable reads a variable if there is one, and else the "?" of a path.
func (l *lexer) scanVariable(start int) {
	end := start + 1
	for _, r := range l.src[end:] {
		if r == '-' || !lex.IsNameChar(r) || end == start+1 && r >= utf8.RuneSelf && !lex.IsNameStart(r) {
			break
		}
		end += utf8.RuneLen(r)
	}
	if end == start+1 {
		l.emitSymbol(start, end)
	} else {
		l.emit(varToken, start, end)
	}
}

func (l *lexer) scanBlank(start int) {
	if rest, ok := strings.CutPrefix(l.src[start:], "_:"); ok {
		if n := lex.LabelLen(rest); n > 0 {
			l.emit(blankToken, start, start+len("_:")+n)
			return
		}
	}
	l.failFrom(start, `expected a blank node label such as "_:b"`)
}

// scanWord reads a prefixed name or a keyword.
func (l *lexer) scanWord(start int) {
	if start >= l.noPrefix {
		colon := start + lex.PrefixLen(l.src[start:])
		if l.at(colon) == ':' {
			if n := l.keywordBeforePrefix(l.src[start:colon]); n > 0 {
				l.noteCut(start, colon)
				l.emitWord(start, start+n)
				return
			}
			n, _ := lex.LocalLen(l.src[colon+1:])
			l.emit(nameToken, start, colon+1+n)
			l.tok.colon = colon - start
			return
		}
		l.noPrefix = colon
	}
	if !lex.IsLetter(l.src[start]) {
		r, _ := utf8.DecodeRuneInString(l.src[start:])
		l.failFrom(start, "unexpected character %#U", r)
	}
	l.emitWord(start, l.wordEnd(start))
}

func (l *lexer) emitWord(start, end int) {
	if l.emitSymbol(start, end); l.tok.text != "a" {
		l.tok.symbol = strings.ToUpper(l.tok.text)
	}
}
