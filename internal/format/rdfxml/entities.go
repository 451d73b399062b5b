package rdfxml

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// All references together may expand to entityAllowance bytes, and entityRatio
// more for each byte of the document read so far.
const (
	entityAllowance = 16 << 20
	entityRatio     = 20
	maxEntityDepth  = 64
)

// entities is the general entities that a DOCTYPE declares. Each is expanded
// when first used, so one that is never used costs nothing.
type entities struct {
	declared map[string]entity
	expanded map[string]string // shared with the decoder
	spent    int64
	budget   int64
}

type entity struct {
	text     string
	external bool
}

var predefined = map[string]string{"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": `"`}

const quotedText = `"[^"]*"|'[^']*'`

var (
	declaration   = regexp.MustCompile(`<!(ENTITY|ATTLIST)\s+(%\s+)?([^\s"'>]+)\s*((?:` + quotedText + `|[^"'>])*)>`)
	quotedPattern = regexp.MustCompile(quotedText)
	reference     = regexp.MustCompile(`&[^&;\s]+;`)
)

// declare reads the declarations in a DOCTYPE.
func (e *entities) declare(doctype string) error {
	for _, m := range declaration.FindAllStringSubmatch(doctype, -1) {
		keyword, isParameter, name, rest := m[1], m[2] != "", m[3], m[4]
		quoted := quotedPattern.FindStringIndex(rest)
		_, known := e.declared[name]
		switch {
		case keyword == "ATTLIST" && quoted != nil:
			return fmt.Errorf("the DOCTYPE gives attributes of %s default values, which is not supported", name)
		case keyword == "ATTLIST" || isParameter || known: // the first declaration binds
		case quoted == nil || quoted[0] > 0:
			e.declared[name] = entity{external: true}
		default:
			e.declared[name] = entity{text: reference.ReplaceAllStringFunc(rest[1:quoted[1]-1], character)}
		}
	}
	return nil
}

// character decodes a character reference, and returns any other as it is.
func character(ref string) string {
	digits, numeric := strings.CutPrefix(strings.TrimSuffix(ref, ";"), "&#")
	base := 10
	if hex, ok := strings.CutPrefix(digits, "x"); ok {
		digits, base = hex, 16
	}
	if n, err := strconv.ParseUint(digits, base, 21); numeric && err == nil && utf8.ValidRune(rune(n)) {
		return string(rune(n))
	}
	return ref
}

// use readies an entity that the document refers to at the given offset, and
// returns its size. The decoder reports names that are not declared.
func (e *entities) use(name []byte, offset int64) (int, error) {
	if _, ok := e.declared[string(name)]; !ok {
		return 0, nil
	}
	e.budget = entityAllowance + entityRatio*offset
	text, err := e.expand(string(name), 0)
	return len(text), err
}

func (e *entities) expand(name string, depth int) (string, error) {
	if text, ok := predefined[name]; ok {
		return text, nil
	}
	text, ok := e.expanded[name]
	if !ok {
		var err error
		if text, err = e.build(name, depth); err != nil {
			return "", err
		}
		e.expanded[name] = text
	}
	if e.spent += int64(len(text)); e.spent > e.budget {
		return "", &errs.LimitError{Limit: "entity expansion", Max: e.budget, Unit: "bytes"}
	}
	return text, nil
}

var errEntityCycle = errors.New("entities refer to each other in a cycle, or more than " + strconv.Itoa(maxEntityDepth) + " deep")

func (e *entities) build(name string, depth int) (string, error) {
	declared, ok := e.declared[name]
	switch {
	case !ok:
		return "", fmt.Errorf("the entity &%s; is not declared", name)
	case declared.external:
		return "", fmt.Errorf("&%s; is an external entity, and those are never read", name)
	case strings.Contains(declared.text, "<"):
		return "", fmt.Errorf("the entity &%s; holds markup, which is not supported", name)
	case depth == maxEntityDepth:
		return "", errEntityCycle
	}
	var failure error
	text := reference.ReplaceAllStringFunc(declared.text, func(ref string) (text string) {
		if ref[1] == '#' {
			return character(ref)
		}
		if failure == nil {
			text, failure = e.expand(ref[1:len(ref)-1], depth+1)
		}
		return text
	})
	return text, failure
}
