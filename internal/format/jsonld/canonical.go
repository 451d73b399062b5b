package jsonld

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/rdfstore/rdfstore/internal/format/jsonread"
)

// appendCanonical appends a value in the canonical form of RFC 8785, which is the
// text of an rdf:JSON literal.
func appendCanonical(dst []byte, v jsonread.Value) []byte {
	switch v.Kind() {
	case jsonread.String:
		return appendString(dst, v.Text())
	case jsonread.Number:
		return appendNumber(dst, v.Text())
	case jsonread.Array:
		return appendArray(dst, v)
	case jsonread.Object:
		return appendObject(dst, v)
	}
	return append(dst, v.Text()...)
}

func appendArray(dst []byte, array jsonread.Value) []byte {
	dst = append(dst, '[')
	start := len(dst)
	for item := range array.Items() {
		if len(dst) > start {
			dst = append(dst, ',')
		}
		dst = appendCanonical(dst, item)
	}
	return append(dst, ']')
}

func appendObject(dst []byte, object jsonread.Value) []byte {
	type sortable struct {
		units      []uint16
		key, value jsonread.Value
	}
	var members []sortable
	for key, value := range object.Members() {
		members = append(members, sortable{utf16.Encode([]rune(key.Text())), key, value})
	}
	slices.SortFunc(members, func(a, b sortable) int { return slices.Compare(a.units, b.units) })
	dst = append(dst, '{')
	for i, m := range members {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendCanonical(append(appendCanonical(dst, m.key), ':'), m.value)
	}
	return append(dst, '}')
}

func appendString(dst []byte, s string) []byte {
	dst = append(dst, '"')
	for _, c := range []byte(s) {
		if i := strings.IndexByte("\b\t\n\f\r\"\\", c); i >= 0 {
			dst = append(dst, '\\', `btnfr"\`[i])
		} else if c < ' ' {
			dst = fmt.Appendf(dst, `\u%04x`, c)
		} else {
			dst = append(dst, c)
		}
	}
	return append(dst, '"')
}

// appendNumber departs from the RFC in keeping an integer whole where a float64
// would round it.
func appendNumber(dst []byte, n string) []byte {
	f, err := strconv.ParseFloat(n, 64)
	if f == 0 {
		return append(dst, '0')
	}
	text, _ := json.Marshal(f)
	if err != nil || !strings.ContainsAny(n, ".eE") {
		return append(dst, n...)
	}
	return append(dst, text...)
}
