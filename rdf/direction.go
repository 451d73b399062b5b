package rdf

import "strconv"

// Direction is the base direction of a string with a language tag: the way its
// text runs when it is shown.
type Direction uint8

// The base directions.
const (
	NoDirection Direction = iota
	LeftToRight
	RightToLeft

	badDirection // stands for every other value, so that Validate can refuse it
)

// String returns "ltr", "rtl", or "" for NoDirection.
func (d Direction) String() string {
	if d < badDirection {
		return [...]string{LeftToRight: "ltr", RightToLeft: "rtl"}[d]
	}
	return "Direction(" + strconv.Itoa(int(d)) + ")"
}

// DirLangString returns a literal of type rdf:dirLangString, written
// "text"@tag--ltr. With NoDirection or an empty tag it returns LangString(text, tag).
func DirLangString(text, tag string, direction Direction) Term {
	t := LangString(text, tag)
	if tag != "" {
		t.bits |= uint64(min(direction, badDirection)) << directionShift
	}
	return t
}

// Direction returns a literal's base direction, or NoDirection if it has none.
func (t Term) Direction() Direction { return Direction(t.bits & directionMask >> directionShift) }
