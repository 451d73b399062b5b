package xsd

import "math"

// SetDuration sets v to a duration. Its months and seconds cannot have opposite
// signs, since no literal could say that.
func (v *Value) SetDuration(months int64, seconds Number, t DurationType) error {
	sign := seconds.Sign()
	switch {
	case months < 0 && sign > 0, months > 0 && sign < 0:
		return ErrOperands
	case isTooLong(months, seconds):
		return errDurationTooLong
	}
	v.Space, v.Months, v.Number, v.DurationType = Duration, months, seconds, t
	return nil
}

// Multiply sets v to a * b, for a duration and a number in either order.
func (v *Value) Multiply(a, b *Value) error {
	if a.Space == Numeric {
		a, b = b, a
	}
	if a.Space != Duration || b.Space != Numeric {
		return ErrOperands
	}
	return v.scale(a, b.Number, Number.Multiply)
}

// Divide sets v to a / b, for a duration and a number, or for two durations
// that both count only months or only seconds.
func (v *Value) Divide(a, b *Value) (err error) {
	switch {
	case a.Space != Duration:
		return ErrOperands
	case b.Space == Numeric && b.Number.kind >= Float && math.IsInf(b.Number.float(), 0):
		return v.SetDuration(0, Number{}, a.DurationType)
	case b.Space == Numeric:
		return v.scale(a, b.Number, Number.Divide)
	case b.Space != Duration:
		return ErrOperands
	case a.Months == 0 && b.Months == 0:
		v.Number, err = a.Number.Divide(b.Number)
	case a.Number.Sign() == 0 && b.Number.Sign() == 0:
		v.Number, err = NewInteger(a.Months).Divide(NewInteger(b.Months))
	default:
		return ErrOperands
	}
	v.Space = Numeric
	return err
}

// scale multiplies or divides both parts of a duration, rounding the months. A
// double counts as its shortest decimal form, so that 2.1e0 hours are whole seconds.
func (v *Value) scale(a *Value, factor Number, op func(x, y Number) (Number, error)) error {
	factor, err := factor.Convert(Decimal)
	if err != nil {
		return err
	}
	months, err := op(NewInteger(a.Months), factor)
	if err != nil {
		return err
	}
	seconds, err := op(a.Number, factor)
	if err != nil {
		return err
	}
	whole, fits := months.Round().Int64()
	if !fits {
		return errDurationTooLong
	}
	return v.SetDuration(whole, seconds, a.DurationType)
}

// AsDuration returns the parts of the duration v that the datatype d has.
func (v *Value) AsDuration(d *Datatype) Value {
	result := Value{Space: Duration, Months: v.Months, Number: v.Number, DurationType: d.duration}
	switch d.duration {
	case DayTime:
		result.Months = 0
	case YearMonth:
		result.Number = Number{}
	}
	return result
}

// Field returns a field of a moment or a duration, named by a letter of "YMDhms".
// That of a duration is as in its canonical form, and has its sign.
func (v *Value) Field(field byte) (Number, error) {
	if v.Space == Duration {
		return v.durationField(field)
	}
	if !v.Space.Has(field) {
		return Number{}, ErrOperands
	}
	switch m := v.Moment; field {
	case 'Y':
		return NewInteger(int64(m.Clock().Year())), nil
	case 'M':
		return NewInteger(int64(m.Clock().Month())), nil
	case 'D':
		return NewInteger(int64(m.Clock().Day())), nil
	case 'h':
		return NewInteger(m.secondOfDay() / 3600), nil
	case 'm':
		return NewInteger(m.secondOfDay() / 60 % 60), nil
	default:
		return m.Seconds()
	}
}

func (v *Value) durationField(field byte) (Number, error) {
	whole, _ := v.Number.Truncate().Int64() // a duration is bounded
	switch field {
	case 'Y':
		return NewInteger(v.Months / 12), nil
	case 'M':
		return NewInteger(v.Months % 12), nil
	case 'D':
		return NewInteger(whole / secondsPerDay), nil
	case 'h':
		return NewInteger(whole / 3600 % 24), nil
	case 'm':
		return NewInteger(whole / 60 % 60), nil
	}
	seconds, err := v.Number.Subtract(NewDecimal(whole/60*60, 0))
	return seconds.Reduce(), err
}
