package jsonld

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf16"
)

// appendCanonical appends a value that r has read, in the canonical form of
// RFC 8785, which is the text of an rdf:JSON literal.
func (r *reader) appendCanonical(dst []byte, value any) []byte {
	switch v := value.(type) {
	case nil:
		return append(dst, "null"...)
	case string:
		return appendString(dst, r.restore(v))
	case json.Number:
		return appendNumber(dst, v)
	case []any:
		if len(v) > 0 && r.sets[&v[0]] {
			return append(r.appendArray(append(dst, `{"@set":`...), v), '}')
		}
		return r.appendArray(dst, v)
	case map[string]any:
		return r.appendObject(dst, v)
	}
	return fmt.Append(dst, value)
}

func (r *reader) appendArray(dst []byte, items []any) []byte {
	dst = append(dst, '[')
	for i, item := range items {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = r.appendCanonical(dst, item)
	}
	return append(dst, ']')
}

func (r *reader) appendObject(dst []byte, object map[string]any) []byte {
	units := func(key string) []uint16 { return utf16.Encode([]rune(r.restore(key))) }
	keys := slices.SortedFunc(maps.Keys(object), func(a, b string) int { return slices.Compare(units(a), units(b)) })
	dst = append(dst, '{')
	for i, key := range keys {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = r.appendCanonical(append(r.appendCanonical(dst, key), ':'), object[key])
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
func appendNumber(dst []byte, n json.Number) []byte {
	f, err := n.Float64()
	if f == 0 {
		return append(dst, '0')
	}
	text, _ := json.Marshal(f)
	if err != nil || !strings.ContainsAny(string(n), ".eE") {
		return append(dst, n...)
	}
	return append(dst, text...)
}
