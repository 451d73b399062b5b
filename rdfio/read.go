package rdfio

import (
	"context"
	"io"
	"iter"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/rdf"
)

// ReadOptions says how to read a document. The zero value detects the format and
// the encoding, stops at the first bad statement and never uses the network.
type ReadOptions struct {
	// Format is the document's syntax. If it is empty, the format is
	// found from the document's name, then from its content.
	Format Format

	// Name is what errors call a document that comes from an io.Reader. Its
	// extension hints at the format. A file is called by its path.
	Name string

	// Base is the IRI that relative IRIs resolve against. If it is
	// empty, a file's base is its file: URL, except in N-Triples and N-Quads.
	// With no base, a relative IRI is an error.
	Base string

	// Encoding names the encoding of a document that is not in
	// UTF-8, such as "windows-1252". UTF-16 and UTF-32 are recognised without
	// it, and so is an encoding that an XML declaration names.
	Encoding string

	// Graph, if it is an IRI, names the graph for statements that the
	// document puts in the default graph. Named graphs keep their names.
	Graph rdf.Term

	// OnInvalid, if set, is called for each bad statement, in
	// document order and never concurrently. If it returns nil, the statement is
	// skipped; otherwise reading stops with the error that it returns.
	OnInvalid func(*SyntaxError) error

	// OnWarning, if set, is told of input that is valid but yields less than it
	// seems to hold, such as JSON that has no @context.
	OnWarning func(message string)

	// Contexts maps the URLs of JSON-LD contexts to the local files
	// to read in their place.
	Contexts map[string]string

	// AllowRemote lists the URL prefixes from which JSON-LD
	// contexts may be fetched. Every redirect has to stay within them.
	AllowRemote []string

	// OnPrefix, if set, is told of each prefix that a document declares and that
	// [WriteOptions] could take, in document order and never concurrently.
	OnPrefix func(name, namespace string)

	// Version is for the few inputs that the versions of RDF read differently; the
	// syntax of RDF 1.2 is read whatever it is. "1.1" takes literals that RDF 1.2
	// refuses, such as "a"^^rdf:langString and "a"@zh-classical, and gives RDF/XML with
	// no rdf:version its old meaning. "1.2" keeps the @direction of JSON-LD, which
	// JSON-LD 1.1 leaves out of RDF.
	Version string
}

func (o ReadOptions) internal() input.Options { return input.OptionsOf[Format](o).Options() }

// Read returns the quads of the document in r, which may be compressed with
// gzip, bzip2, zstd or xz. Its blank nodes are in a scope of their own.
//
// Reading happens as the sequence is ranged over, which can be done once. An
// error ends the sequence, and may follow quads that came before the fault.
// When ctx ends, Read stops waiting for r; one call of r.Read may then be left
// to return on its own. A panic in r comes back on the goroutine of the loop.
func Read(ctx context.Context, r io.Reader, options ReadOptions) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		// A decompressor may read r on a goroutine of its own.
		relay, _ := parallel.NewRelay(context.Background())
		defer relay.Finish()
		doc := input.Reader(r, options.internal())
		doc.WrapReader(relay.Reader)
		for q, err := range doc.Quads(ctx) {
			if err != nil && relay.Err() != nil || !yield(q, err) {
				return
			}
		}
	}
}

// ReadFile is Read for a file, or for all the RDF files at any depth in a folder,
// in order of name. Each file's blank nodes are in a scope of their own.
func ReadFile(ctx context.Context, path string, options ReadOptions) iter.Seq2[rdf.Quad, error] {
	return func(yield func(rdf.Quad, error) bool) {
		docs, err := input.Files([]string{path}, options.internal())
		if err != nil {
			yield(rdf.Quad{}, err)
			return
		}
		for _, doc := range docs {
			for q, err := range doc.Quads(ctx) {
				if !yield(q, err) || err != nil {
					return
				}
			}
		}
	}
}
