package store

// A Warning says why a result may not be what was meant. It is never a failure,
// and changes no result.
type Warning struct {
	// Code names the kind of warning, such as "filter-error", and does not change
	// between releases. The manual's page on warnings lists the codes.
	Code string `json:"code"`
	// Message is one line for people: what happened, and what mends it.
	Message string `json:"message"`
}

// String returns the message.
func (w Warning) String() string { return w.Message }

// OnWarning makes a query or an update call fn with each of its warnings, on the
// caller's goroutine. Those that the text alone shows come before any row, and
// from [CheckQuery] and [CheckUpdate] too. The rest come when the rows end or
// are closed. An update still has the writer's turn then, so fn must not write.
// Without this option nothing is looked for.
func OnWarning(fn func(Warning)) Option { return func(s *settings) { s.onWarning = fn } }
