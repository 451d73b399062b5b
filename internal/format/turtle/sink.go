// Package turtle parses N-Triples, N-Quads, Turtle and TriG, as of RDF 1.2, and
// defines what the parsers of all formats share: the Sink, the options and the limits.
//
// A parser works on a block of text in memory and hands out term keys that are
// slices of the block wherever it can. A stream joins blocks into a document.
// To work in parallel, blocks are cut where a statement seems to end and parsed
// on a guess of the prefixes, base and graph then in force. The guess is checked
// when the block's turn comes, and the block is parsed again if it was wrong.
package turtle

import "github.com/rdfstore/rdfstore/internal/base/errs"

// Sink receives the quads of a document as term keys (see package termkey).
// The slices are valid during the call only and must not be changed. g is empty
// for the default graph. Blank node labels are unique within the document.
type Sink interface {
	Quad(s, p, o, g []byte) error
}

// SinkFunc is a function as a Sink.
type SinkFunc func(s, p, o, g []byte) error

// Quad calls f.
func (f SinkFunc) Quad(s, p, o, g []byte) error { return f(s, p, o, g) }

// Chunk collects the quads of one stretch of a document during a parallel
// parse. One goroutine uses it at a time; different Chunks fill concurrently.
type Chunk interface {
	Sink
	// Commit accepts the quads given since the last Reset, which may be none.
	// Commits happen one at a time, in document order.
	Commit() error
	// Reset discards the quads given so far. It follows each Commit, and is
	// also called when the stretch has to be parsed again.
	Reset()
}

// Options is what a parser of any format needs to know about a document.
type Options struct {
	File  string // its name in errors
	Base  string // an absolute IRI, or empty
	Graph []byte // the key to give as g in place of the default graph, or empty
	// OnInvalid, if set, is told of each bad statement, in document order and
	// one at a time. If it returns nil, the statement is skipped.
	OnInvalid func(*errs.SyntaxError) error
	// OnPrefix, if set, is told of the prefixes that the document declares, in
	// document order and one at a time.
	OnPrefix func(name, namespace string)
	// OnWarning, if set, is told of valid input that yields less than it seems to hold.
	OnWarning func(message string)
	// Version is RDF11, RDF12 or empty; see rdfio.ReadOptions.
	Version string
}

// Declare reports a prefix.
func (o *Options) Declare(name, namespace string) {
	if o.OnPrefix != nil {
		o.OnPrefix(name, namespace)
	}
}

// Invalid reports a statement that can be skipped. It returns nil if parsing
// should go on without it.
func (o *Options) Invalid(err *errs.SyntaxError) error {
	err.File = o.File
	if o.OnInvalid != nil {
		return o.OnInvalid(err)
	}
	if err.Message != NotUTF8 && err.Message != NoBase {
		err.Message += " (invalid statement)"
	}
	return err
}

// Messages that name the same cure in every format.
const (
	NotUTF8 = "the text is not valid UTF-8; name its encoding, such as windows-1252"
	NoBase  = "relative IRI with no base to resolve it against"
)
