package rdfio

import "github.com/rdfstore/rdfstore/internal/term/iri"

// FileURL returns the file: URL of a path, which is the base IRI that
// [ReadFile] gives that file. A relative path is taken from the working directory.
func FileURL(path string) string { return iri.FileURL(path) }
