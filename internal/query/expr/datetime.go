package expr

import (
	"time"

	"github.com/rdfstore/rdfstore/internal/term/ids"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

func inlineMoment(id ids.ID) xsd.Moment {
	m := id.Moment()
	clock := time.Date(m.Year, time.Month(m.Month), m.Day, m.Hour, m.Minute, m.Second, 0, time.UTC)
	return xsd.Moment{Local: clock.Unix(), Fraction: xsd.MillisecondFraction(m.Millisecond), Zone: int16(m.Offset), Zoned: m.HasZone}
}

// inlineField reads a field straight from an inline date or dateTime.
func inlineField(id ids.ID, field byte) (_ int, ok bool) {
	if tag := id.Tag(); tag != ids.DateTime && tag != ids.Date {
		return 0, false
	}
	switch m := id.Moment(); field {
	case 'Y':
		return m.Year, true
	case 'M':
		return m.Month, true
	case 'D':
		return m.Day, true
	case 'h':
		return m.Hour, id.Tag() == ids.DateTime
	case 'm':
		return m.Minute, id.Tag() == ids.DateTime
	}
	return 0, false
}

// computed finishes a call that has written to out.typed and returned err.
func (r *reader) computed(out *value, err error) *value {
	if !r.succeeded(err) {
		return nil
	}
	return out.setTyped()
}

// current makes the function that gives the query's dateTime, date or time.
func current(space xsd.Space) evalFunc {
	return func(ev *Evaluator, n *node) *value {
		return ev.register(n).setMoment(xsd.MomentOf(ev.env.Now), space)
	}
}

func (v *value) setMoment(m xsd.Moment, space xsd.Space) *value {
	v.typed.Space, v.typed.Moment = space, m.In(space)
	return v.setTyped()
}

// component makes the function that gives a field, named as for xsd.Value.Field.
func component(field byte) evalFunc {
	return unary(func(ev *Evaluator, out, a *value) *value {
		if n, ok := inlineField(a.id, field); ok {
			return out.setInt(n)
		}
		if x, err := ev.typed(a).Field(field); ev.succeeded(err) {
			return out.setNumber(x)
		}
		return nil
	})
}

func timezone(ev *Evaluator, out, a *value) *value {
	t := ev.typed(a)
	if !t.Space.IsMoment() || !t.Moment.Zoned {
		return nil
	}
	return ev.computed(out, out.typed.SetDuration(0, xsd.NewInteger(int64(t.Moment.Zone)*60), xsd.DayTime))
}

func tz(ev *Evaluator, n *node) (text, tag string, ok bool) {
	if a := ev.eval(n.args[0]); a != nil && ev.typed(a).Space.IsMoment() {
		return ev.built(n, a.typed.Moment.AppendZone(ev.buffer(n)), "")
	}
	return "", "", false
}

// utc is what XPath calls the implicit time zone.
var utc = xsd.Value{Space: xsd.Duration, DurationType: xsd.DayTime}

func implicitTimezone(ev *Evaluator, n *node) *value {
	out := ev.register(n)
	out.typed = utc
	return out.setTyped()
}

// adjust is ADJUST. SPARQL has no empty sequence, so "" removes the time zone.
func adjust(ev *Evaluator, n *node) *value {
	a, zone := ev.eval(n.args[0]), &utc
	if a == nil {
		return nil
	}
	if len(n.args) == 2 {
		b := ev.eval(n.args[1])
		if b == nil {
			return nil
		}
		if zone = ev.typed(b); zone.Space == xsd.String && zone.Text == "" {
			zone = nil
		}
	}
	out := ev.register(n)
	return ev.computed(out, out.typed.Adjust(ev.typed(a), zone))
}

func combine(ev *Evaluator, out, date, clock *value) *value {
	return ev.computed(out, out.typed.Combine(ev.typed(date), ev.typed(clock)))
}
