// Package iri checks and resolves IRIs as RDF's syntaxes use them: as text,
// with no normalisation.
package iri

import (
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"unicode/utf8"
)

// Text is a string in either of its forms.
type Text interface{ ~string | ~[]byte }

// IsAbsolute reports whether s starts with a scheme and a colon.
func IsAbsolute[T Text](s T) bool {
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case c|0x20-'a' < 26:
		case i == 0:
			return false
		case c == ':':
			return true
		case c-'0' >= 10 && c != '+' && c != '-' && c != '.':
			return false
		}
	}
	return false
}

// Allows reports whether r may appear in an IRI, by the IRIREF rule that
// Turtle, N-Triples and SPARQL share.
func Allows(r rune) bool {
	switch r {
	case '<', '>', '"', '{', '}', '|', '^', '`', '\\':
		return false
	}
	return r > ' '
}

// ErrRelative is what Check's error matches when an IRI lacks only a scheme.
var ErrRelative = errors.New("it has no scheme")

// Check returns an error that says why s is not an absolute IRI, or nil.
func Check(s string) error {
	if !utf8.ValidString(s) {
		return fmt.Errorf("%.80q is not an IRI: it is not valid UTF-8", s)
	}
	for _, r := range s {
		if !Allows(r) {
			return fmt.Errorf("%.80q is not an IRI: it holds %q", s, r)
		}
	}
	if !IsAbsolute(s) {
		return fmt.Errorf("%.80q is not an absolute IRI: %w", s, ErrRelative)
	}
	return nil
}

// FileURL returns the file: URL of a path, which is taken from the working
// directory if it is relative.
func FileURL(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	path = filepath.ToSlash(path)
	if !strings.HasPrefix(path, "/") {
		path = "/" + path // a drive letter comes first
	}
	return (&url.URL{Scheme: "file", Path: path}).String()
}
