package sparql

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// The grammar needs no space between tokens: the longest one that matches is
// taken, so FILTERisIRI and LIMIT10 are two tokens each.

// keywords holds every word of the grammar but "a", in upper case.
var keywords = func() map[string]bool {
	set := map[string]bool{}
	for name := range functions {
		set[name] = true
	}
	for word := range strings.FieldsSeq(`BASE PREFIX VERSION SELECT ASK CONSTRUCT DESCRIBE DISTINCT REDUCED AS FROM NAMED WHERE
		GROUP BY HAVING ORDER ASC DESC LIMIT OFFSET VALUES UNDEF OPTIONAL LATERAL GRAPH SERVICE SILENT BIND MINUS UNION
		FILTER IN NOT EXISTS BOUND TRUE FALSE COUNT SUM MIN MAX AVG SAMPLE GROUP_CONCAT SEPARATOR
		INSERT DELETE DATA WITH USING LOAD INTO CLEAR DROP CREATE ADD COPY MOVE TO DEFAULT ALL`) {
		set[word] = true
	}
	return set
}()

const longestKeyword = len("ENCODE_FOR_URI")

// keywordLen returns the length of the longest keyword that s starts with, or 0.
func keywordLen(s string) int {
	var upper [longestKeyword]byte
	n := 0
	for ; n < min(len(s), len(upper)) && isWordByte(s[n]); n++ {
		if upper[n] = s[n]; lex.IsLetter(s[n]) {
			upper[n] &^= 'a' - 'A'
		}
	}
	for ; n > 1; n-- {
		if keywords[string(upper[:n])] {
			return n
		}
	}
	if strings.HasPrefix(s, "a") {
		return 1
	}
	return 0
}

func isWordByte(c byte) bool { return lex.IsLetter(c) || lex.IsDigit(c) || c == '_' }

// wordEnd returns where the keyword at start ends. A word that is not made of
// keywords, up to its end or to a number, stays whole for the error to quote.
func (l *lexer) wordEnd(start int) int {
	first := start + keywordLen(l.src[start:])
	end := first
	for end >= l.keywordsEnd && isWordByte(l.at(end)) && (end == start || !lex.IsDigit(l.src[end])) {
		n := keywordLen(l.src[end:])
		if n == 0 {
			for isWordByte(l.at(end)) {
				end++
			}
			return end
		}
		end += n
	}
	l.keywordsEnd = max(l.keywordsEnd, end)
	return first
}

// keywordBeforePrefix returns the length of the keyword that starts an unknown
// prefix, if the rest is a prefix that makes sense: GRAPHex:g, a:Cat, PREFIXex:.
// By the longest match these are single names, which could only be errors.
func (l *lexer) keywordBeforePrefix(prefix string) int {
	const mostKeywords = 4 // as in ADD SILENT GRAPH ex:g
	if l.strict() || l.is("PREFIX") || l.knows(prefix) {
		return 0
	}
	first := keywordLen(prefix)
	for i, n := 0, first; i < mostKeywords && n > 0; i, n = i+1, keywordLen(prefix) {
		if strings.EqualFold(prefix[:n], "PREFIX") || l.knows(prefix[n:]) {
			return first
		}
		prefix = prefix[n:]
	}
	return 0
}

// noteCut remembers a name whose prefix is being cut into keywords.
func (l *lexer) noteCut(start, colon int) {
	prefix := l.src[start:colon]
	if start >= l.cut.pos+len(l.cut.text) && !strings.HasPrefix(strings.ToUpper(prefix), "PREFIX") {
		n, _ := lex.LocalLen(l.src[colon+1:])
		l.cut = token{pos: start, text: l.src[start : colon+1+n], colon: len(prefix)}
	}
}

// blameCut stops if the grammar fails within or right after a name that was cut.
// Then it was one name after all, as as:name or graph:x is.
func (l *lexer) blameCut() {
	if cut := l.cut; cut.text != "" && l.tok.pos <= l.skipSpace(cut.pos+len(cut.text)) {
		l.undeclared(cut, "")
	}
}
