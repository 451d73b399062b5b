package jsonld

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

const (
	maxDocument = turtle.MaxStatement
	maxDepth    = 1000
)

// reader turns the JSON of a document and its contexts into the values that
// json-gold takes. Numbers keep their digits, and strings are shielded.
type reader struct {
	shield
	ctx   context.Context
	keys  map[string]bool // every key outside a context
	terms map[string]bool // every key inside one
	// json-gold swallows errors inside {"@set": [...]}, so such an object is read
	// as its array, which means the same. JSON literals need to know which.
	sets map[*any]bool
}

func newReader(ctx context.Context) *reader {
	return &reader{ctx: ctx, shield: newShield(), keys: map[string]bool{}, terms: map[string]bool{}, sets: map[*any]bool{}}
}

// decoder reads one text.
type decoder struct {
	*reader
	options  *turtle.Options
	text     []byte
	tokens   *json.Decoder
	position turtle.Position // of text[counted]
	counted  int
}

// read returns the objects and arrays in text. Files that were concatenated, or
// that have a value on each line, hold several.
func (r *reader) read(text []byte, o *turtle.Options) ([]any, error) {
	if len(text) > maxDocument {
		return nil, o.At(0, &errs.LimitError{Limit: "JSON-LD document size", Max: maxDocument, Unit: "bytes"})
	}
	if bad, ok := errors.AsType[*errs.SyntaxError](turtle.CheckUTF8(text)); ok {
		bad.File = o.File
		return nil, bad
	}
	d := decoder{reader: r, options: o, text: text, tokens: json.NewDecoder(bytes.NewReader(text))}
	d.tokens.UseNumber()
	var values []any
	for start := d.tokenStart(); start < len(text); start = d.tokenStart() {
		if text[start] != '{' && text[start] != '[' {
			return nil, d.fail(start, "expected a JSON object or array")
		}
		value, err := d.value(0, r.keys)
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, nil
}

// tokenStart returns the index of the next token.
func (d *decoder) tokenStart() int {
	return len(d.text) - len(bytes.TrimLeft(d.text[d.tokens.InputOffset():], " \t\r\n,:"))
}

func (d *decoder) fail(i int, message string) *errs.SyntaxError {
	i = max(i, d.counted)
	d.position.Advance(d.text[d.counted:i])
	d.counted = i
	err := d.position.Error(d.text[i:], message)
	err.File = d.options.File
	return err
}

func (d *decoder) token() (json.Token, error) {
	if d.ctx.Err() != nil {
		return nil, context.Cause(d.ctx)
	}
	from := int(d.tokens.InputOffset())
	token, err := d.tokens.Token()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, d.fail(len(d.text), "expected more JSON, but the input ends")
	}
	if err != nil {
		return nil, d.fail(d.tokenStart(), "not valid JSON: "+err.Error())
	}
	s, isString := token.(string)
	if !isString {
		return token, nil
	}
	// The decoder turns half of a surrogate pair into U+FFFD.
	if n := strings.Count(s, "\uFFFD"); n > 0 {
		raw := d.text[from:d.tokens.InputOffset()]
		if n > bytes.Count(raw, []byte("\uFFFD"))+bytes.Count(bytes.ToLower(raw), []byte(`\ufffd`)) {
			return nil, d.fail(from+bytes.IndexByte(raw, '"'), "the string holds half of a surrogate pair")
		}
	}
	return d.protect(s), nil
}

// value reads a value, and notes the keys of its objects in seen.
func (d *decoder) value(depth int, seen map[string]bool) (any, error) {
	token, err := d.token()
	delimiter, nested := token.(json.Delim)
	switch {
	case !nested:
		return token, err
	case depth == maxDepth:
		line := d.fail(int(d.tokens.InputOffset()), "").Line
		return nil, d.options.At(line, &errs.LimitError{Limit: "JSON nesting depth", Max: maxDepth, Unit: "levels"})
	case delimiter == '[':
		return d.array(depth, seen)
	}
	return d.object(depth, seen)
}

func (d *decoder) array(depth int, seen map[string]bool) (any, error) {
	items := []any{}
	for d.tokens.More() {
		item, err := d.value(depth+1, seen)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	_, err := d.token()
	return items, err
}

func (d *decoder) object(depth int, seen map[string]bool) (any, error) {
	object := map[string]any{}
	for d.tokens.More() {
		if err := d.member(object, depth, seen); err != nil {
			return nil, err
		}
	}
	if _, err := d.token(); err != nil {
		return nil, err
	}
	if items, _ := object["@set"].([]any); len(items) > 0 && len(object) == 1 && !d.sets[&items[0]] {
		d.sets[&items[0]] = true
		return items, nil
	}
	return object, nil
}

func (d *decoder) member(object map[string]any, depth int, seen map[string]bool) error {
	start := d.tokenStart()
	token, err := d.token()
	if err != nil {
		return err
	}
	key, _ := token.(string)
	if _, repeated := object[key]; repeated {
		if err := d.options.Invalid(d.fail(start, "the key is repeated, so its earlier value would be lost")); err != nil {
			return err
		}
	}
	if seen[key] = true; key == "@context" {
		seen = d.terms
	}
	value, err := d.value(depth+1, seen)
	if base, isText := value.(string); isText && key == "@base" {
		value = d.protectBase(base)
	}
	if key == "@version" && value == json.Number("1.1") {
		value = 1.1
	}
	if object[key] = value; err == nil && wouldBeMisread(value) {
		return d.fail(start, "a scoped @context on an alias of @nest, or a null one beside @container, is not supported")
	}
	return err
}

// wouldBeMisread reports whether value is one of the term definitions with which
// json-gold gives wrong quads.
func wouldBeMisread(value any) bool {
	definition, _ := value.(map[string]any)
	scoped, isScoped := definition["@context"]
	if !isScoped {
		return false
	}
	clears := slices.ContainsFunc(ld.Arrayify(scoped), func(context any) bool { return context == nil })
	return definition["@id"] == "@nest" || clears && definition["@container"] != nil
}

// undefinedKeys names a few keys that no context mentions, for a warning.
func (r *reader) undefinedKeys() string {
	var names []string
	for _, key := range slices.Sorted(maps.Keys(r.keys)) {
		if !r.terms[key] && !strings.ContainsAny(key, "@:") && len(names) < 5 {
			names = append(names, fmt.Sprintf("%.40q", r.restore(key)))
		}
	}
	if len(names) == 0 {
		return ""
	}
	return "; it does not define " + strings.Join(names, ", ")
}
