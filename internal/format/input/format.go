package input

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// Format names a syntax, as rdfio.Format does. Empty means not known.
type Format string

// The formats.
const (
	NTriples Format = "nt"
	NQuads   Format = "nq"
	Turtle   Format = "ttl"
	TriG     Format = "trig"
	RDFXML   Format = "rdfxml"
	JSONLD   Format = "jsonld"
	OFN      Format = "ofn"
)

var formats = []struct {
	format     Format
	extensions []string
	otherNames []string // the registered media type first
}{
	{NTriples, []string{"nt", "ntriples"}, []string{"application/n-triples", "n-triples"}},
	{NQuads, []string{"nq", "nquads"}, []string{"application/n-quads", "text/x-nquads", "n-quads"}},
	{Turtle, []string{"ttl", "turtle", "n3"}, []string{"text/turtle", "application/x-turtle", "text/n3"}},
	{TriG, []string{"trig"}, []string{"application/trig", "application/x-trig"}},
	{RDFXML, []string{"rdf", "rdfxml", "owl", "rdfs"}, []string{"application/rdf+xml", "rdf/xml", "xml"}},
	{JSONLD, []string{"jsonld", "json-ld"}, []string{"application/ld+json", "json"}},
	{OFN, []string{"ofn"}, []string{"text/owl-functional"}},
}

// ParseFormat returns the format that has the given name, file extension or
// media type.
func ParseFormat(name string) (Format, error) {
	plain, _, _ := strings.Cut(strings.ToLower(name), ";")
	plain = strings.TrimPrefix(strings.TrimSpace(plain), ".")
	for _, f := range formats {
		if slices.Contains(f.extensions, plain) || slices.Contains(f.otherNames, plain) {
			return f.format, nil
		}
	}
	return "", fmt.Errorf("unknown RDF format %q: use nt, nq, ttl, trig, rdfxml, jsonld or ofn", name)
}

// MediaType returns f's registered media type, or "" if f is not a format.
func (f Format) MediaType() string {
	for _, known := range formats {
		if known.format == f {
			return known.otherNames[0]
		}
	}
	return ""
}

// formatOfFile returns the format that a file's name suggests, if any, and
// whether the name says that the file is compressed.
func formatOfFile(name string) (f Format, compressed bool) {
	name = strings.ToLower(name)
	for _, c := range compressions {
		for _, extension := range c.extensions {
			if rest, ok := strings.CutSuffix(name, extension); ok {
				name, compressed = rest, true
			}
		}
	}
	extension := strings.TrimPrefix(path.Ext(strings.TrimSuffix(name, ".xml")), ".")
	for _, f := range formats {
		if slices.Contains(f.extensions, extension) {
			return f.format, compressed
		}
	}
	return "", compressed
}
