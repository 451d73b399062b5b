package ids

import "time"

// Range is the IDs from Lo up to, but not including, Hi.
type Range struct{ Lo, Hi ID }

// Has reports whether id lies in r.
func (r Range) Has(id ID) bool { return id-r.Lo < r.Hi-r.Lo }

// Range returns all IDs with the tag t.
func (t Tag) Range() Range { return Range{Make(t, 0), Make(t+1, 0)} }

// Series returns the IDs around an inline ID that sort as their values do: all
// integers, the decimals of one scale, or the dates or times of one zone and one
// length of fraction. For any other ID it returns those of its tag.
func (id ID) Series() Range {
	bits := payloadBits
	switch id.Tag() {
	case Decimal:
		bits = mantissaBits
	case Date:
		bits = zoneShift
	case DateTime:
		bits = digitsShift
	}
	lo := id >> bits << bits
	return Range{lo, lo + 1<<bits}
}

const secondsPerDay = 24 * 60 * 60

// The years 1 to 9999, in seconds since 1970.
const firstSecond, endSecond = -62135596800, 253402300800

// MomentFrom cuts the series of a Date or a DateTime: IDs are below the result
// exactly if their clock is before local, in seconds since 1970.
func (id ID) MomentFrom(local int64) ID {
	series := id.Series()
	if id.Tag() == Date {
		local += secondsPerDay - 1 // so that the next midnight is taken
	}
	switch {
	case local < firstSecond:
		return series.Lo
	case local >= endSecond:
		return series.Hi
	}
	t := time.Unix(local, 0).UTC()
	year, month, day := t.Date()
	payload := ID(year<<9 | int(month)<<5 | day)
	if id.Tag() == DateTime {
		hour, minute, second := t.Clock()
		payload = payload<<dayShift | ID(hour<<12|minute<<6|second)<<timeShift
	}
	return series.Lo | payload
}

// Instant returns the whole seconds since 1970, taking no zone for UTC. It is
// several times as quick as time.Date.
func (m Moment) Instant() int64 {
	// In a year that starts in March the leap day comes last.
	year, month := m.Year, m.Month-3
	if month < 0 {
		year, month = year-1, month+12
	}
	const daysTo1970 = 719468
	days := 365*year + year/4 - year/100 + year/400 + (153*month+2)/5 + m.Day - 1 - daysTo1970
	return int64(days)*secondsPerDay + int64(m.Hour*3600+(m.Minute-m.Offset)*60+m.Second)
}
