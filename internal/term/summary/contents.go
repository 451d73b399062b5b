package summary

import (
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/termkey"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// Contents is a set of sorts of literal, which their datatypes decide. It is part
// of the stored format.
type Contents uint8

// The sorts.
const (
	Numbers Contents = 1 << iota
	Moments          // dates, times and their parts
	Others

	Anything = Numbers | Moments | Others
)

// ContentsOf returns the sorts of the given term keys, of which some may be empty.
func ContentsOf(keys []string) (c Contents) {
	last := "" // the datatype of the last typed key
	for _, key := range keys {
		if key == "" || key[0] != termkey.Typed {
			c |= Others
			continue
		}
		datatype, _, _ := strings.Cut(key[1:], "\x00")
		if datatype == last {
			continue
		}
		last = datatype
		switch d := xsd.Lookup(datatype); {
		case d != nil && d.Space == xsd.Numeric:
			c |= Numbers
		case d != nil && d.Space.IsMoment():
			c |= Moments
		default:
			c |= Others
		}
	}
	return c
}
