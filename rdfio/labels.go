package rdfio

import (
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/rdf"
)

// labeller gives blank nodes labels that are valid in every format and equal
// only for equal nodes, in memory that grows with the scopes and not the nodes.
//
// A valid label is kept if its scope was the first to use its family. There
// are two families, the b0, b1, ... of query results and all others, so that a
// result keeps both its stored labels and those of the nodes that it made. Any
// other label, or one that starts with "_", becomes
// _SCOPE-LABEL, with odd bytes in hexadecimal.
type labeller struct {
	owners [2]struct {
		scope rdf.Scope
		taken bool
	}
	scopes map[rdf.Scope]int
}

func (l *labeller) append(dst []byte, node rdf.Term) []byte {
	label, scope := node.Value(), node.Scope()
	if family, keepable := labelFamily(label); keepable {
		owner := &l.owners[family]
		if !owner.taken {
			owner.scope, owner.taken = scope, true
		}
		if owner.scope == scope {
			return append(dst, label...)
		}
	}
	dst = append(strconv.AppendInt(append(dst, '_'), int64(l.number(scope)), 10), '-')
	for i := range len(label) {
		if c := label[i]; lex.IsLetter(c) || lex.IsDigit(c) || c == '-' {
			dst = append(dst, c)
		} else {
			dst = append(dst, '_', hexDigits[c>>4], hexDigits[c&15])
		}
	}
	return dst
}

func (l *labeller) number(scope rdf.Scope) int {
	n, ok := l.scopes[scope]
	if !ok {
		if l.scopes == nil {
			l.scopes = map[rdf.Scope]int{}
		}
		n = len(l.scopes)
		l.scopes[scope] = n
	}
	return n
}

func labelFamily(label string) (family int, keepable bool) {
	if label == "" || label[0] == '_' || lex.LabelLen(label) != len(label) {
		return 0, false
	}
	if label[0] == 'b' && strings.TrimLeft(label[1:], "0123456789") == "" {
		return 1, true
	}
	return 0, true
}

const hexDigits = "0123456789ABCDEF"
