package datarange

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// keyed is a set of values that have a text and a tag. Each key stands for the
// tags that no longer key matches, and "" for all the rest. The keys of tagged
// strings are language ranges, and those of opaque values are datatypes.
type keyed map[string]texts

// keyOf returns the key of k that a tag falls under.
func (k keyed) keyOf(f family, tag string) string {
	for {
		if _, ok := k[tag]; ok {
			return tag
		}
		dash := strings.LastIndexByte(tag, '-')
		if f == opaques || dash < 0 {
			return ""
		}
		tag = tag[:dash]
	}
}

func combineKeyed(f family, a, b keyed, op operation) (out keyed, err error) {
	out = keyed{}
	for _, side := range []keyed{a, b} {
		for key := range side {
			if out[key], err = combineTexts(a[a.keyOf(f, key)], b[b.keyOf(f, key)], op); err != nil {
				return nil, err
			}
		}
	}
	return out, nil
}

// inhabited returns a key that has a text, and so has infinitely many values.
func (k keyed) inhabited() (key string, ok bool, err error) {
	for _, key := range slices.Sorted(maps.Keys(k)) {
		if n, err := textsSize(k[key], xmlChars); n > 0 || err != nil {
			return key, n > 0, err
		}
	}
	return "", false, nil
}

// values yields values of k until yield refuses, or nothing if k is empty.
func (k keyed) values(f family, yield func(Value) bool) (more bool, err error) {
	key, ok, err := k.inhabited()
	if !ok {
		return err == nil, err
	}
	if f == opaques {
		return textValues(k[key], xmlChars, func(text string) bool { return yield(Value{f, text, key}) })
	}
	return textValues(k[key], xmlChars, func(text string) bool {
		for n := 0; ; n++ {
			tag := strings.TrimPrefix(key+"-x-"+strconv.Itoa(n), "-")
			if k.keyOf(f, tag) != key {
				tag = strings.TrimPrefix(key+"-unnamed-x-"+strconv.Itoa(n), "-")
			}
			if !yield(Value{f, text, tag}) {
				return false
			}
		}
	})
}
