package expr

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/term/xsd"
)

const (
	fnNamespace   = "http://www.w3.org/2005/xpath-functions#"
	mathNamespace = "http://www.w3.org/2005/xpath-functions/math#"
)

// xpathFunctions holds the functions of XPath that a query can call, by IRI.
var xpathFunctions = func() map[string]builtin {
	all := map[string]builtin{}
	for name, b := range fnFunctions {
		all[fnNamespace+name] = b
	}
	for keyword, names := range fnAliases {
		for name := range strings.FieldsSeq(names) {
			all[fnNamespace+name] = builtins[keyword]
		}
	}
	for name, eval := range map[string]func(float64) float64{
		"exp": math.Exp, "exp10": exp10, "log": math.Log, "log10": log10, "sqrt": math.Sqrt,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	} {
		all[mathNamespace+name] = builtin{1, 1, cheap, onDouble(eval), nil}
	}
	all[mathNamespace+"pow"] = builtin{2, 2, cheap, onDoubles(math.Pow), nil}
	all[mathNamespace+"atan2"] = builtin{2, 2, cheap, onDoubles(math.Atan2), nil}
	all[mathNamespace+"pi"] = builtin{0, 0, cheap, pi, nil}
	return all
}()

// fnAliases gives the fn: functions that are one of SPARQL's under another name.
var fnAliases = map[algebra.Func]string{
	algebra.Not: "not",
	"STRLEN":    "string-length", "SUBSTR": "substring", "UCASE": "upper-case", "LCASE": "lower-case",
	"STRSTARTS": "starts-with", "STRENDS": "ends-with", "CONTAINS": "contains",
	"STRBEFORE": "substring-before", "STRAFTER": "substring-after", "ENCODE_FOR_URI": "encode-for-uri",
	"REGEX": "matches", "REPLACE": "replace",
	// The numeric- names are not XPath's own, but other stores have them.
	"ABS": "abs numeric-abs", "CEIL": "ceiling numeric-ceil", "FLOOR": "floor numeric-floor", "ROUND": "numeric-round",
	"NOW":      "current-dateTime",
	"YEAR":     "year-from-dateTime year-from-date years-from-duration",
	"MONTH":    "month-from-dateTime month-from-date months-from-duration",
	"DAY":      "day-from-dateTime day-from-date days-from-duration",
	"HOURS":    "hours-from-dateTime hours-from-time hours-from-duration",
	"MINUTES":  "minutes-from-dateTime minutes-from-time minutes-from-duration",
	"SECONDS":  "seconds-from-dateTime seconds-from-time seconds-from-duration",
	"TIMEZONE": "timezone-from-dateTime timezone-from-date timezone-from-time",
	"ADJUST":   "adjust-dateTime-to-timezone adjust-date-to-timezone adjust-time-to-timezone",
}

var fnFunctions = map[string]builtin{
	"true":    {0, 0, cheap, func(*Evaluator, *node) *value { return yes }, nil},
	"false":   {0, 0, cheap, func(*Evaluator, *node) *value { return no }, nil},
	"boolean": {1, 1, cheap, unary(func(ev *Evaluator, _, a *value) *value { return ev.truth(a) }), nil},

	"string":            {1, 1, costly, nil, yields(castToString)},
	"concat":            {2, many, costly, nil, yields(concat(anyText))},
	"compare":           {2, 2, costly, compareTexts, nil},
	"codepoint-equal":   {2, 2, costly, textTest(func(a, b string) bool { return a == b }), nil},
	"normalize-space":   {1, 1, costly, nil, yields(normalizeSpace)},
	"normalize-unicode": {1, 2, costly, nil, yields(normalizeUnicode)},
	"translate":         {3, 3, costly, nil, yields(translate)},

	"round":              {1, 2, cheap, rounding(false), nil},
	"round-half-to-even": {1, 2, cheap, rounding(true), nil},

	"dateTime":          {2, 2, costly, binary(combine), nil},
	"current-date":      {0, 0, costly, current(xsd.Date), nil},
	"current-time":      {0, 0, costly, current(xsd.Time), nil},
	"implicit-timezone": {0, 0, costly, implicitTimezone, nil},
}

func pi(ev *Evaluator, n *node) *value { return ev.register(n).setNumber(xsd.NewDouble(math.Pi)) }

func onDouble(f func(float64) float64) evalFunc {
	return numeric(func(x xsd.Number) xsd.Number { return xsd.NewDouble(f(x.Float64())) })
}

func onDoubles(f func(x, y float64) float64) evalFunc {
	return binary(func(ev *Evaluator, out, a, b *value) *value {
		x, okX := ev.number(a)
		y, okY := ev.number(b)
		if !okX || !okY {
			return nil
		}
		return out.setNumber(xsd.NewDouble(f(x.Float64(), y.Float64())))
	})
}

func exp10(x float64) float64 { return math.Pow(10, x) }

// log10 is exact for the powers of ten, of which math.Log10 misses some.
func log10(x float64) float64 {
	y := math.Log10(x)
	if whole := math.Round(y); math.Abs(whole) < 400 && math.Pow10(int(whole)) == x {
		return whole
	}
	return y
}

// anyText is textOf for a string, and casts any other term to one. The result
// lasts until the next call.
func anyText(ev *Evaluator, n *node) (text, tag string, ok bool) {
	v := ev.eval(n)
	if text, tag, ok = ev.text(v); !ok {
		text, ok = ev.asString(v, &ev.spare)
	}
	return text, tag, ok
}

func compareTexts(ev *Evaluator, n *node) *value {
	if a, b, _, ok := ev.compatible(n); ok {
		return ev.register(n).setInt(strings.Compare(a, b))
	}
	return nil
}

func normalizeSpace(ev *Evaluator, n *node) (text, tag string, ok bool) {
	if text, tag, ok = ev.textOf(n.args[0]); !ok {
		return "", "", false
	}
	return ev.built(n, appendSpaced(ev.buffer(n), text, true), tag)
}

var normalForms = map[string]norm.Form{"NFC": norm.NFC, "NFD": norm.NFD, "NFKC": norm.NFKC, "NFKD": norm.NFKD}

func normalizeUnicode(ev *Evaluator, n *node) (text, tag string, ok bool) {
	text, tag, ok = ev.textOf(n.args[0])
	name := "NFC"
	if ok && len(n.args) == 2 {
		name, ok = ev.simpleOf(n.args[1])
		name = strings.ToUpper(trimSpace(name))
	}
	if form, known := normalForms[name]; ok && known {
		return ev.built(n, form.AppendString(ev.buffer(n), text), tag)
	}
	return text, tag, ok && name == ""
}

func translate(ev *Evaluator, n *node) (text, tag string, ok bool) {
	text, tag, okText := ev.textOf(n.args[0])
	from, _, okFrom := ev.textOf(n.args[1])
	to, _, okTo := ev.textOf(n.args[2])
	if !okText || !okFrom || !okTo {
		return "", "", false
	}
	buf, sources, targets := ev.buffer(n), []rune(from), []rune(to)
	for _, r := range text {
		if len(from) > longMapping && ev.cancelled() {
			return "", "", false
		}
		if i := slices.Index(sources, r); i < 0 {
			buf = utf8.AppendRune(buf, r)
		} else if i < len(targets) {
			buf = utf8.AppendRune(buf, targets[i])
		}
	}
	return ev.built(n, buf, tag)
}

// longMapping is the size from which one search of a mapping costs more than
// a check for cancellation.
const longMapping = 64
