package errs

import (
	"strings"
	"unicode/utf8"
)

// MaxContext is the most bytes of a line that a SyntaxError keeps on either side
// of its position.
const MaxContext = 80

// SetContext sets e.Before and e.After from the text on either side of e's
// position, which may span lines. It needs one byte more than MaxContext of each
// to tell that a line goes on.
func SetContext(e *SyntaxError, before, after string) {
	before, after = before[max(len(before)-MaxContext-1, 0):], after[:min(len(after), MaxContext+1)]
	before = before[strings.LastIndexAny(before, "\r\n")+1:]
	if end := strings.IndexAny(after, "\r\n"); end >= 0 {
		after = after[:end]
	}
	if len(before) > MaxContext {
		start := 1
		for start < utf8.UTFMax && !utf8.RuneStart(before[start]) {
			start++
		}
		before = "…" + before[start:]
	}
	if end := MaxContext; len(after) > end {
		for end > MaxContext-utf8.UTFMax && !utf8.RuneStart(after[end]) {
			end--
		}
		after = after[:end] + "…"
	}
	e.Before, e.After = strings.Clone(before), strings.Clone(after)
}
