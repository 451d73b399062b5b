package expr

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// maxRegex bounds a pattern, also once its classes are spelt out.
const maxRegex = 1 << 20

var (
	errBadRegex        = errors.New("invalid regular expression")
	errLongRegex error = &errs.LimitError{Limit: "regular expression size", Max: maxRegex, Unit: "bytes"}
)

// unsupported names a feature that Go's engine does not have.
type unsupported string

func (u unsupported) Error() string { return string(u) }

// fatalRegexError returns nil if err only says that the pattern is invalid.
func fatalRegexError(source regexSource, err error) error {
	feature, _ := errors.AsType[unsupported](err)
	if parse, ok := errors.AsType[*syntax.Error](err); ok {
		feature = map[syntax.ErrorCode]unsupported{
			syntax.ErrInvalidRepeatSize: "a repeat count above 1000",
			syntax.ErrNestingDepth:      "nesting this deep",
			syntax.ErrLarge:             "an expression this large",
		}[parse.Code]
	}
	switch {
	case errors.Is(err, errLongRegex):
		return err
	case feature == "":
		return nil
	}
	return &errs.SyntaxError{
		Text:    fmt.Sprintf("%.60s", source.pattern),
		Message: "regular expressions do not support " + string(feature),
	}
}

// translator rewrites an XPath regular expression in the syntax of package
// regexp. It leaves the balance of groups and repeats for that package to check.
type translator struct {
	rest                   string
	fold, dotAll, extended bool
	spent                  int // on spelling out classes, in bytes or their worth
	err                    error
}

func translateRegex(source regexSource) (string, error) {
	has := func(flag string) bool { return strings.Contains(source.flags, flag) }
	switch {
	case strings.Trim(source.flags, "smixq") != "":
		return "", errBadRegex
	case len(source.pattern) > maxRegex:
		return "", errLongRegex
	}
	t := translator{rest: source.pattern, fold: has("i"), dotAll: has("s"), extended: has("x")}
	var out strings.Builder
	if t.fold {
		out.WriteString("(?i)")
	}
	if has("q") {
		return out.String() + regexp.QuoteMeta(source.pattern), nil
	}
	if has("m") {
		out.WriteString("(?m)")
	}
	for t.rest != "" && t.err == nil {
		if out.WriteString(t.token()); out.Len() > maxRegex {
			return "", errLongRegex
		}
	}
	return out.String(), t.err
}

func (t *translator) fail(err error) string {
	if t.err == nil {
		t.err = err
	}
	return ""
}

func (t *translator) next() rune {
	if t.rest == "" {
		t.fail(errBadRegex)
	}
	r, size := utf8.DecodeRuneInString(t.rest)
	t.rest = t.rest[size:]
	return r
}

func (t *translator) take(prefix string) (found bool) {
	t.rest, found = strings.CutPrefix(t.rest, prefix)
	return found
}

var repeatCount = regexp.MustCompile(`^\s*\d+\s*(,\s*\d*\s*)?\}`)

func (t *translator) token() string {
	switch r := t.next(); {
	case t.extended && r < 128 && isSpace(byte(r)):
		return ""
	case r == '.' && t.dotAll:
		return `(?s:.)`
	case r == '.':
		return `[^\n\r]`
	case r == '[':
		return exactly(t.class())
	case r == '\\':
		return t.escapeOutsideClass()
	case r == '(' && t.take("?:"):
		return "(?:"
	case r == '(' && t.take("?"):
		return t.fail(unsupported(`look-around, named groups or flags in "(?...)"; flags go in the last argument`))
	case r == '{':
		count := repeatCount.FindString(t.rest)
		packed := strings.Join(strings.Fields(count), "")
		if count == "" || packed != count && !t.extended {
			return t.fail(errBadRegex)
		}
		t.take(count)
		return "{" + packed
	default:
		return string(r)
	}
}

func (t *translator) escapeOutsideClass() string {
	if t.extended {
		t.rest = strings.TrimLeft(t.rest, " \t\n\r")
	}
	if t.take("b") {
		return `\b`
	}
	if t.take("B") {
		return `\B`
	}
	r, set := t.escape()
	if set != "" {
		return exactly(set)
	}
	return quoteRune(r)
}

// escape reads what follows a backslash: one character, or a set of them.
func (t *translator) escape() (r rune, set string) {
	switch r = t.next(); {
	case r == 'n':
		return '\n', ""
	case r == 'r':
		return '\r', ""
	case r == 't':
		return '\t', ""
	case r == 'p':
		return 0, t.property()
	case r == 'P':
		return 0, t.complement(t.property())
	case classEscapes[r] != "":
		return 0, classEscapes[r]
	case r < utf8.RuneSelf && classEscapes[unicode.ToLower(r)] != "":
		return 0, t.complement(classEscapes[unicode.ToLower(r)])
	case r >= '1' && r <= '9':
		t.fail(unsupported("back-references"))
	case unicode.IsLetter(r) || r == '0':
		t.fail(errBadRegex)
	}
	return r, ""
}
