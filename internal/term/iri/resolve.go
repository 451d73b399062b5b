package iri

import (
	"bytes"
	"strings"
)

// Resolve returns ref resolved against base by RFC 3986, section 5.2. An
// absolute ref comes back as it is, since RDF compares IRIs as text; so does
// any ref if base is not absolute.
func Resolve(base, ref string) string {
	if IsAbsolute(ref) || !IsAbsolute(base) {
		return ref
	}
	return string(ParseBase(base).AppendResolved(nil, []byte(ref)))
}

// Base is an absolute IRI, split up so that references resolve quickly.
type Base struct {
	scheme    string // with its ':'
	authority string // with its "//"
	path      string
	query     string // with its '?'
}

// ParseBase splits an absolute IRI.
func ParseBase(s string) Base {
	var b Base
	s, _, _ = strings.Cut(s, "#")
	if i := strings.IndexByte(s, '?'); i >= 0 {
		s, b.query = s[:i], s[i:]
	}
	colon := strings.IndexByte(s, ':')
	b.scheme, s = s[:colon+1], s[colon+1:]
	n := authorityLen(s)
	b.authority, b.path = s[:n], s[n:]
	return b
}

// IsZero reports whether b holds no IRI.
func (b Base) IsZero() bool { return b.scheme == "" }

// AppendResolved appends the IRI that the relative reference ref stands for.
func (b Base) AppendResolved(dst, ref []byte) []byte {
	end := 0
	for end < len(ref) && ref[end] != '?' && ref[end] != '#' {
		end++
	}
	path, rest := ref[:end], ref[end:]
	dst = append(dst, b.scheme...)
	if n := authorityLen(path); n > 0 {
		dst = append(dst, path[:n]...)
		return append(removeDotSegments(append(dst, path[n:]...), len(dst)), rest...)
	}
	dst = append(dst, b.authority...)
	root := len(dst)
	switch {
	case len(path) == 0:
		dst = append(dst, b.path...)
		if len(rest) == 0 || rest[0] != '?' {
			dst = append(dst, b.query...)
		}
		return append(dst, rest...)
	case path[0] == '/':
	case b.authority != "" && b.path == "":
		dst = append(dst, '/')
	default:
		dst = append(dst, b.path[:strings.LastIndexByte(b.path, '/')+1]...)
	}
	return append(removeDotSegments(append(dst, path...), root), rest...)
}

// authorityLen returns the length of the "//host" that s starts with, or 0.
func authorityLen[T Text](s T) int {
	if len(s) < 2 || s[0] != '/' || s[1] != '/' {
		return 0
	}
	n := 2
	for n < len(s) && s[n] != '/' {
		n++
	}
	return n
}

// removeDotSegments rewrites the path buf[root:] in place.
func removeDotSegments(buf []byte, root int) []byte {
	in, out := buf[root:], buf[:root]
	if bytes.IndexByte(in, '.') < 0 {
		return buf
	}
	for len(in) > 0 {
		n := len(in)
		if i := bytes.IndexByte(in[1:], '/'); i >= 0 {
			n = i + 1
		}
		segment := in[:n]
		in = in[n:]
		switch string(segment) {
		case ".", "..":
			in = in[min(1, len(in)):]
		case "/..":
			out = out[:root+max(0, bytes.LastIndexByte(out[root:], '/'))]
			fallthrough
		case "/.":
			if len(in) == 0 {
				out = append(out, '/')
			}
		default:
			out = append(out, segment...)
		}
	}
	return out
}
