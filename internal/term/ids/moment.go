package ids

import "time"

// Moment is the value of an inline xsd:date or xsd:dateTime: always a real day
// of the years 1 to 9999, with an hour below 24. A date's time is midnight.
type Moment struct {
	Year, Month, Day     int
	Hour, Minute, Second int
	Millisecond          int
	HasZone              bool
	Offset               int // minutes east of UTC
}

// The payload of a DateTime is, from the top, its zone, the number of digits in
// its fraction, its day, its time and its milliseconds. A Date has only the
// zone and, at the bottom, the day. What seldom varies is on top, so that the
// values of one data set lie close together.
const (
	zoneShift   = 52
	digitsShift = 50
	dayShift    = 27
	timeShift   = 10

	noZone     = 0
	zoneZ      = 1
	zoneUTC    = 58 // "+00:00"; the codes around it are quarters of an hour apart
	maxOffset  = 14 * 60
	dateLength = len("2000-01-01")
	timeLength = len("T00:00:00")
)

// millisPerUnit is the worth of a fraction's last digit, by number of digits.
var millisPerUnit = [...]int{1000, 100, 10, 1}

// Moment returns the value of an ID whose tag is Date or DateTime.
func (id ID) Moment() (m Moment) {
	day := int(id & (1<<23 - 1))
	if id.Tag() == DateTime {
		day = int(id >> dayShift & (1<<23 - 1))
		clock := int(id >> timeShift & (1<<17 - 1))
		m.Hour, m.Minute, m.Second = clock>>12, clock>>6&63, clock&63
		m.Millisecond = int(id & (1<<timeShift - 1))
	}
	m.Year, m.Month, m.Day = day>>9, day>>5&15, day&31
	m.HasZone = id.zone() != noZone
	if id.zone() > zoneZ {
		m.Offset = (id.zone() - zoneUTC) * 15
	}
	return m
}

func (id ID) zone() int { return int(id.Payload() >> zoneShift) }

func (id ID) appendMoment(dst []byte) []byte {
	m := id.Moment()
	dst = appendDigits(dst, m.Year, 4)
	dst = appendDigits(append(dst, '-'), m.Month, 2)
	dst = appendDigits(append(dst, '-'), m.Day, 2)
	if id.Tag() == DateTime {
		dst = appendDigits(append(dst, 'T'), m.Hour, 2)
		dst = appendDigits(append(dst, ':'), m.Minute, 2)
		dst = appendDigits(append(dst, ':'), m.Second, 2)
		if digits := int(id >> digitsShift & 3); digits > 0 {
			dst = appendDigits(append(dst, '.'), m.Millisecond/millisPerUnit[digits], digits)
		}
	}
	switch {
	case id.zone() == noZone:
		return dst
	case id.zone() == zoneZ:
		return append(dst, 'Z')
	case m.Offset < 0:
		dst, m.Offset = append(dst, '-'), -m.Offset
	default:
		dst = append(dst, '+')
	}
	return appendDigits(append(appendDigits(dst, m.Offset/60, 2), ':'), m.Offset%60, 2)
}

func appendDigits(dst []byte, n, width int) []byte {
	dst = append(dst, "0000"[:width]...)
	for i := len(dst) - 1; width > 0; i, n, width = i-1, n/10, width-1 {
		dst[i] += byte(n % 10)
	}
	return dst
}

// parseMoment accepts what appendMoment writes.
func parseMoment(tag Tag, text []byte) (ID, bool) {
	payload, ok := parseDay(text)
	if !ok {
		return None, false
	}
	text = text[dateLength:]
	if tag == DateTime {
		var clock uint64
		if clock, text, ok = parseClock(text); !ok {
			return None, false
		}
		payload = payload<<dayShift | clock
	}
	zone, ok := parseZone(text)
	if !ok {
		return None, false
	}
	return Make(tag, uint64(zone)<<zoneShift|payload), true
}

func parseDay(text []byte) (uint64, bool) {
	if len(text) < dateLength || text[4] != '-' || text[7] != '-' {
		return 0, false
	}
	year, month, day := digitsUpTo(text[:4], 9999), digitsUpTo(text[5:7], 12), digitsUpTo(text[8:10], 31)
	if year < 1 || month < 1 || day < 1 ||
		day > 28 && time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Day() != day {
		return 0, false
	}
	return uint64(year<<9 | month<<5 | day), true
}

func parseClock(text []byte) (payload uint64, rest []byte, ok bool) {
	if len(text) < timeLength || text[0] != 'T' || text[3] != ':' || text[6] != ':' {
		return 0, nil, false
	}
	hour, minute, second := digitsUpTo(text[1:3], 23), digitsUpTo(text[4:6], 59), digitsUpTo(text[7:9], 59)
	if hour < 0 || minute < 0 || second < 0 {
		return 0, nil, false
	}
	payload, rest = uint64(hour<<12|minute<<6|second)<<timeShift, text[timeLength:]
	if len(rest) == 0 || rest[0] != '.' {
		return payload, rest, true
	}
	rest = rest[1:]
	digits := 0
	for digits < min(len(rest), 3) && rest[digits]-'0' <= 9 {
		digits++
	}
	millis := digitsUpTo(rest[:digits], 999) * millisPerUnit[digits]
	return payload | uint64(digits)<<digitsShift | uint64(millis), rest[digits:], digits > 0
}

func parseZone(text []byte) (code int, ok bool) {
	switch {
	case len(text) == 0:
		return noZone, true
	case string(text) == "Z":
		return zoneZ, true
	case len(text) != len("+00:00") || text[3] != ':':
		return 0, false
	}
	hours, minutes := digitsUpTo(text[1:3], 14), digitsUpTo(text[4:], 59)
	offset := hours*60 + minutes
	if hours < 0 || minutes < 0 || offset > maxOffset || offset%15 != 0 {
		return 0, false
	}
	if text[0] == '-' {
		return zoneUTC - offset/15, offset > 0
	}
	return zoneUTC + offset/15, text[0] == '+'
}

// digitsUpTo returns the number that text spells, or -1 if it spells none or
// one above limit.
func digitsUpTo(text []byte, limit int) int {
	n := 0
	for _, c := range text {
		if c-'0' > 9 {
			return -1
		}
		n = n*10 + int(c-'0')
	}
	if n > limit {
		return -1
	}
	return n
}
