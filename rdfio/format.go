package rdfio

import "github.com/rdfstore/rdfstore/internal/format/input"

// Format is a syntax for RDF documents. Its value is the name that the command
// line uses for it.
type Format string

// The formats. All can be read, and all but OFN written.
const (
	NTriples Format = "nt"
	NQuads   Format = "nq"
	Turtle   Format = "ttl"
	TriG     Format = "trig"
	RDFXML   Format = "rdfxml"
	JSONLD   Format = "jsonld"
	OFN      Format = "ofn" // the functional-style syntax of OWL 2
)

// ParseFormat returns the format that has the given name, file extension or
// media type, such as "ttl", ".TTL", "turtle" or "text/turtle; charset=utf-8".
func ParseFormat(name string) (Format, error) {
	f, err := input.ParseFormat(name)
	return Format(f), err
}

// MediaType returns the media type that is registered for f, or "" if f is not
// one of the formats.
func (f Format) MediaType() string { return input.Format(f).MediaType() }
