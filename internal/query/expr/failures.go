package expr

// failures lists the rows of the latest call that ended in an expression error.
type failures struct{ failed []int32 }

// Failed returns those rows, until the next call. A filter may leave out rows
// that its operands' IDs alone reject, and a bare variable is never an error.
func (f *failures) Failed() []int32 { return f.failed }

func (f *failures) noteFailure(row int, failed bool) {
	if failed {
		f.failed = append(f.failed, int32(row))
	}
}

// Rejected returns the places of the values that, in the latest Add, left their
// groups without a result.
func Rejected(a Accumulator) []int32 {
	if a, ok := a.(interface{ Failed() []int32 }); ok {
		return a.Failed()
	}
	return nil
}
