package screen

import (
	"math"
	"time"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/summary"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

// relation has the verdicts on a value that is less than a constant, equal to
// it, and greater.
type relation [3]Verdict

var relations = map[algebra.Func]relation{
	algebra.Less: {True, False, False}, algebra.LessEqual: {True, True, False},
	algebra.Greater: {False, False, True}, algebra.GreaterEqual: {False, True, True},
	algebra.Equal: {False, True, False}, algebra.NotEqual: {True, False, True},
}

// byHead judges a value, given that one with a head from low to high may be equal.
func (r relation) byHead(head, low, high uint64) Verdict {
	switch {
	case head < low:
		return r[0]
	case head > high:
		return r[2]
	}
	return Unsure
}

// around returns the part of its series that id lies in: below middle, within
// it, or above.
func (r relation) around(id ids.ID, middle ids.Range) stretch {
	switch series := id.Series(); {
	case id < middle.Lo:
		return stretch{ids.Range{Lo: series.Lo, Hi: middle.Lo}, r[0]}
	case id >= middle.Hi:
		return stretch{ids.Range{Lo: middle.Hi, Hi: series.Hi}, r[2]}
	}
	return stretch{middle, r[1]}
}

// numberComparison compares the variable, or a cast of it, with a number.
type numberComparison struct {
	others    byKind
	reading   Reading
	relation  relation
	constant  xsd.Number
	low, high uint64
}

func newNumberComparison(others byKind, reading Reading, r relation, constant xsd.Number) test {
	f := constant.Float64()
	if math.IsNaN(f) {
		return nil
	}
	// Beside an xsd:float the other side is rounded to 32 bits too.
	inf, rounded := float32(math.Inf(1)), float32(max(min(f, math.MaxFloat32), -math.MaxFloat32))
	low, high := math.Nextafter32(rounded, -inf), math.Nextafter32(rounded, inf)
	return &numberComparison{others, reading, r, constant, summary.NumberHead(float64(low)), summary.NumberHead(float64(high))}
}

func (c *numberComparison) term(id ids.ID, s summary.Summary) Verdict {
	switch read := c.reading.Of(s); {
	case read.Space == xsd.Numeric:
		return c.relation.byHead(read.Head, c.low, c.high)
	case c.reading.isNumber():
		return Unsure
	}
	return c.others.unlike(id, s)
}

func (c *numberComparison) around(id ids.ID) stretch {
	if c.reading.isNumber() {
		return stretch{id.Tag().Range(), Unsure}
	}
	if id.Tag() != ids.Integer && id.Tag() != ids.Decimal {
		return c.others.around(id)
	}
	series := id.Series()
	return c.relation.around(id, ids.Range{Lo: c.first(series, xsd.Equal), Hi: c.first(series, xsd.Greater)})
}

// first returns the first ID of a series whose order is at least the given one.
func (c *numberComparison) first(series ids.Range, order xsd.Order) ids.ID {
	for series.Lo < series.Hi {
		middle := series.Lo + (series.Hi-series.Lo)/2
		number := xsd.NewInteger(middle.Int())
		if middle.Tag() == ids.Decimal {
			number = xsd.NewDecimal(middle.Decimal())
		}
		if number.Compare(c.constant) < order {
			series.Lo = middle + 1
		} else {
			series.Hi = middle
		}
	}
	return series.Lo
}

// momentComparison compares the variable with a date or a time.
type momentComparison struct {
	others   byKind
	relation relation
	space    xsd.Space
	constant xsd.Moment
}

// doubtful returns the first and last second in which the whole seconds of a
// moment do not settle its order. Without a zone it may be 14 hours off.
func (c *momentComparison) doubtful(zoned bool) (first, last int64) {
	const maxOffset = 14 * 60 * 60
	instant := summary.Instant(c.constant)
	if zoned != c.constant.Zoned {
		return instant - maxOffset, instant + maxOffset
	}
	return instant, instant
}

func (c *momentComparison) term(id ids.ID, s summary.Summary) Verdict {
	if s.Space != c.space {
		return c.others.unlike(id, s)
	}
	first, last := c.doubtful(s.Has(summary.Zoned))
	return c.relation.byHead(s.Head, summary.InstantHead(first), summary.InstantHead(last))
}

func (c *momentComparison) around(id ids.ID) stretch {
	if summary.OfID(id).Space != c.space {
		return c.others.around(id)
	}
	m := id.Moment()
	first, last := c.doubtful(m.HasZone)
	r, offset := relation{c.relation[0], Unsure, c.relation[2]}, int64(m.Offset)*60
	middle := ids.Range{Lo: id.MomentFrom(first + offset), Hi: id.MomentFrom(last + 1 + offset)}
	if first == last && c.constant.Fraction == "" { // only the start of that second is equal
		r, middle.Hi = c.relation, min(middle.Hi, middle.Lo+1)
	}
	return r.around(id, middle)
}

// yearComparison compares the YEAR of the variable with a whole number.
type yearComparison struct {
	relation   relation
	start, end int64 // of the year, in seconds
}

func newYearComparison(r relation, constant xsd.Number) test {
	year, ok := constant.Int64()
	if !ok || year < 1 || year > 9999 {
		return nil
	}
	start := time.Date(int(year), time.January, 1, 0, 0, 0, 0, time.UTC)
	return &yearComparison{r, start.Unix(), start.AddDate(1, 0, 0).Unix()}
}

func (c *yearComparison) term(_ ids.ID, s summary.Summary) Verdict {
	if s.Space != xsd.Date && s.Space != xsd.DateTime {
		return Unsure
	}
	const day = 24 * 60 * 60 // more than the year of a clock can be off that of its instant
	return c.relation.byHead(s.Head, summary.InstantHead(c.start-day), summary.InstantHead(c.end+day))
}

func (c *yearComparison) around(id ids.ID) stretch {
	if id.Tag() != ids.Date && id.Tag() != ids.DateTime {
		return stretch{id.Tag().Range(), Unsure}
	}
	return c.relation.around(id, ids.Range{Lo: id.MomentFrom(c.start), Hi: id.MomentFrom(c.end)})
}
