package ids

import (
	"math/rand/v2"
	"testing"
	"time"
)

func TestSeriesOfMomentsSortAndCutByTheClock(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		at := time.Unix(firstSecond+rng.Int64N(endSecond-firstSecond), 0).UTC()
		tag, layout := DateTime, "2006-01-02T15:04:05"+[]string{"", ".0", ".000"}[rng.IntN(3)]
		if rng.IntN(2) == 0 {
			tag, layout, at = Date, time.DateOnly, at.Truncate(24*time.Hour)
		}
		zone := rng.IntN(4)
		id, ok := parseMoment(tag, []byte(at.Format(layout)+[]string{"", "Z", "+14:00", "-03:30"}[zone]))
		if want := at.Unix() - []int64{0, 0, 14 * 3600, -7 * 1800}[zone]; !ok || id.Moment().Instant() != want {
			t.Fatalf("%s is at %d, want %d", id.AppendText(nil), id.Moment().Instant(), want)
		}
		reach := int64(1) << rng.IntN(40)
		cut := at.Unix() + rng.Int64N(2*reach+1) - reach
		from, series := id.MomentFrom(cut), id.Series()
		if id < from != (at.Unix() < cut) || from < series.Lo || from > series.Hi {
			t.Fatalf("%s is on the wrong side of %v", id.AppendText(nil), time.Unix(cut, 0).UTC())
		}
	}
}
