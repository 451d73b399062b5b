// Package rdfio reads and writes RDF documents and writes query results. It
// needs no store.
//
// # Reading
//
// [ReadFile] and [Read] return a document's quads as a sequence:
//
//	for quad, err := range rdfio.ReadFile(ctx, "people.ttl.gz", rdfio.ReadOptions{}) {
//		if err != nil {
//			return err
//		}
//		fmt.Println(quad)
//	}
//
// They read N-Triples, N-Quads, Turtle, TriG and RDF/XML as of RDF 1.2,
// JSON-LD 1.1 and OWL 2 functional syntax, and find the compression, the encoding
// and the [Format] by themselves. Where a file is
// ambiguous they do not guess: the error says what to state in [ReadOptions],
// such as the encoding. Bad text is a [SyntaxError] with its line and
// column, and input past a stated limit is a [LimitError].
//
// # Writing
//
// A [Writer] writes quads in any of these but the last, and [Canonicalize] writes a
// dataset in the one way that all equivalent datasets share. A [ResultWriter]
// writes the rows of a SELECT query, and [WriteBoolean] the answer to an ASK.
//
// # Caveats
//
//   - Each document's blank nodes are in an [rdf.Scope] of their own, so _:a in
//     one document is never _:a in another, or in a second reading of the same.
//   - Quads are given as they are parsed. An error can come after some of them,
//     and a quad that is written twice is given twice.
//   - A JSON-LD document that is read is held in memory whole; the other formats stream.
//   - Nothing is fetched unless [ReadOptions].AllowRemote allows it.
package rdfio
