package xsd

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"
)

// The characters that start and continue an XML name, as the inside of a
// character class of package regexp.
const (
	NameStartChars = `:A-Z_a-z\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}\x{200D}` +
		`\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}`
	NameChars = NameStartChars + `\-.0-9\x{B7}\x{300}-\x{36F}\x{203F}\x{2040}`
)

var (
	name      = regexp.MustCompile(`^[` + NameStartChars + `][` + NameChars + `]*$`)
	nameToken = regexp.MustCompile(`^[` + NameChars + `]+$`)
)

func isNCName(s string) bool     { return name.MatchString(s) && !strings.Contains(s, ":") }
func isNormalized(s string) bool { return !strings.ContainsAny(s, "\t\n\r") }

func isToken(s string) bool {
	return isNormalized(s) && strings.Trim(s, " ") == s && !strings.Contains(s, "  ")
}

// IsLanguage reports whether s has the shape of a language tag.
func IsLanguage(s string) bool {
	first := true
	for part := range strings.SplitSeq(s, "-") {
		if len(part) == 0 || len(part) > 8 {
			return false
		}
		for _, c := range []byte(part) {
			if letter := c|0x20 >= 'a' && c|0x20 <= 'z'; !letter && (first || !isDigit(c)) {
				return false
			}
		}
		first = false
	}
	return true
}

// parseText returns the canonical form of a value that is held as text.
func parseText(lexical string, space Space) (string, error) {
	valid := true
	switch space {
	case HexBinary:
		_, err := hex.DecodeString(lexical)
		lexical, valid = strings.ToUpper(lexical), err == nil
	case Base64Binary:
		packed := strings.ReplaceAll(lexical, " ", "")
		_, err := base64.StdEncoding.Strict().DecodeString(packed)
		lexical, valid = packed, err == nil && isToken(lexical)
	case XMLLiteral:
		valid = isBalancedXML(lexical)
	}
	if !valid {
		return "", ErrIllTyped
	}
	return lexical, nil
}

func isBalancedXML(content string) bool {
	// The decoder reports a stray end tag, and an element still open at the end.
	decoder := xml.NewDecoder(strings.NewReader(content))
	for {
		if _, err := decoder.Token(); err != nil {
			return errors.Is(err, io.EOF)
		}
	}
}
