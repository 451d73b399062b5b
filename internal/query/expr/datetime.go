package expr

import (
	"strconv"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/vocab"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
	"github.com/rdfstore/rdfstore/rdf"
)

// fractions holds xsd.Moment's Fraction for each number of milliseconds.
var fractions = func() (digits [1000]string) {
	for i := range digits {
		digits[i] = strings.TrimRight(strconv.Itoa(1000 + i)[1:], "0")
	}
	return digits
}()

func inlineMoment(id ids.ID) xsd.Moment {
	m := id.Moment()
	clock := time.Date(m.Year, time.Month(m.Month), m.Day, m.Hour, m.Minute, m.Second, 0, time.UTC)
	return xsd.Moment{Local: clock.Unix(), Fraction: fractions[m.Millisecond], Zone: int16(m.Offset), Zoned: m.HasZone}
}

// setValue sets v to the canonical literal of t in the given datatype.
func (v *value) setValue(t *xsd.Value, datatype string) *value {
	return v.setTerm(rdf.Literal(v.keep(t.Append(v.buf[:0])), datatype))
}

func now(ev *Evaluator, n *node) *value {
	return ev.register(n).setValue(&xsd.Value{Space: xsd.DateTime, Moment: xsd.MomentOf(ev.env.Now)}, vocab.XSDDateTime)
}

// clockField makes the function that gives a field, named as for xsd.Space.Has.
func clockField(field byte) evalFunc {
	return unary(func(ev *Evaluator, out, a *value) *value {
		t := ev.typed(a)
		if !t.Space.Has(field) {
			return nil
		}
		switch clock := t.Moment.Clock(); field {
		case 'Y':
			return out.setInt(clock.Year())
		case 'M':
			return out.setInt(int(clock.Month()))
		case 'D':
			return out.setInt(clock.Day())
		case 'h':
			return out.setInt(clock.Hour())
		default:
			return out.setInt(clock.Minute())
		}
	})
}

func seconds(ev *Evaluator, out, a *value) *value {
	if t := ev.typed(a); t.Space.Has('s') {
		if x, err := t.Moment.Seconds(); ev.succeeded(err) {
			return out.setNumber(x)
		}
	}
	return nil
}

func timezone(ev *Evaluator, out, a *value) *value {
	t := ev.typed(a)
	if !t.Space.IsMoment() || !t.Moment.Zoned {
		return nil
	}
	return out.setValue(&xsd.Value{Space: xsd.Duration, Number: xsd.NewInteger(int64(t.Moment.Zone) * 60)}, vocab.XSDDayTimeDuration)
}

func tz(ev *Evaluator, out, a *value) *value {
	if t := ev.typed(a); t.Space.IsMoment() {
		return ev.built(out, t.Moment.AppendZone(out.buf[:0]), "")
	}
	return nil
}
