package turtle

import (
	"bytes"

	"github.com/rdfstore/rdfstore/internal/term/lex"
)

// Dialect is one of the grammars that this package parses.
type Dialect uint8

// The dialects.
const (
	NTriples Dialect = iota
	NQuads
	Turtle
	TriG
	// Mixed is TriG that also takes N-Quads lines up to its first directive.
	// It reads text that could be in any of the four.
	Mixed
)

func (d Dialect) byLine() bool    { return d <= NQuads }
func (d Dialect) hasBlocks() bool { return d >= TriG }

// state is all that a statement's meaning takes from the text before it.
type state struct {
	names   *names
	inBlock bool   // inside TriG's braces
	graph   string // the key of the block's name
}

// problem is a fault at an index of the parser's text.
type problem struct {
	pos     int
	message string
	limit   error // set, in place of message, if a limit was passed
	fatal   bool  // there is no telling where the next statement starts

	// What the statement, if it is a directive, meant to replace.
	spoilsPrefix *prefix
	spoilsBase   bool
}

// parser parses one piece of text at a time. Unless the piece is final it ends
// in white space, and for line dialects in a line end, so the only tokens that
// can be cut short are strings and comments.
//
// Its methods return false or nil on failure, leaving the cause in problem or err.
type parser struct {
	dialect      Dialect
	skipping     bool // bad statements must emit nothing
	lenient      bool // see Options.Version
	defaultGraph []byte

	buf      []byte
	pos      int
	final    bool
	sink     Sink
	report   func(problem) error
	onPrefix func(*prefix)

	state
	ownsNames bool
	recent    [64]*prefix // a cache of names.prefixes
	g         []byte      // the graph to emit

	// A statement that runs past the end of the text is parsed again with more.
	// Parsing is deterministic, so the quads already delivered are just counted.
	emitted, delivered int

	blanks uint64 // the number of the last blank node made up before this statement
	made   uint64 // how many this statement has made up

	keys    []byte // a stack of the keys that are not slices of buf
	depth   int
	problem problem
	err     error // from the sink
}

// piece is text to parse, with what is known at its start.
type piece struct {
	text      []byte
	final     bool
	state     state
	delivered int
	blanks    uint64
	onPrefix  func(*prefix) // told of each one that changes what is in force
}

// progress is how far a parser got through a piece.
type progress struct {
	consumed  int // the rest is the start of a statement or comment
	state     state
	delivered int
	blanks    uint64
}

func newParser(d Dialect, o *Options) *parser {
	return &parser{dialect: d, skipping: o.OnInvalid != nil, lenient: o.Version == RDF11, defaultGraph: o.Graph}
}

// parse parses the whole statements of a piece. It passes each bad one to
// report, which may return nil only if the parser is skipping and the problem
// is not fatal.
func (p *parser) parse(in piece, sink Sink, report func(problem) error) (progress, error) {
	p.buf, p.pos, p.final, p.blanks = in.text, 0, in.final, in.blanks
	p.sink, p.report, p.onPrefix, p.err = sink, report, in.onPrefix, nil
	p.state, p.ownsNames, p.delivered = in.state, false, in.delivered
	clear(p.recent[:])
	p.setBlock(p.inBlock, p.graph)
	consumed, err := p.statements()
	return progress{consumed, p.state, p.delivered, p.blanks}, err
}

func (p *parser) statements() (consumed int, err error) {
	for {
		gap := p.pos
		if !p.nextStatement() {
			return p.end(gap)
		}
		start := p.pos
		p.keys, p.emitted, p.made, p.depth = p.keys[:0], 0, 0, 0
		if p.dialect.byLine() && p.line() || !p.dialect.byLine() && p.statement() {
			p.delivered, p.blanks = 0, p.blanks+p.made
			continue
		}
		if p.err != nil {
			return start, p.err
		}
		if !p.settled() || p.skipping && !p.problem.fatal && !p.skipStatement(start) {
			p.delivered = max(p.delivered, p.emitted)
			return start, nil
		}
		p.withdraw()
		if err := p.report(p.problem); err != nil {
			return start, err
		}
	}
}

var byteOrderMark = []byte("\uFEFF")

// nextStatement moves to the start of a statement and reports whether there is
// one. Files that were concatenated leave byte-order marks there.
func (p *parser) nextStatement() bool {
	for p.skipSpace() == byteOrderMark[0] && bytes.HasPrefix(p.buf[p.pos:], byteOrderMark) {
		p.pos += len(byteOrderMark)
	}
	return p.pos < len(p.buf)
}

// end finishes a piece that has only white space and comments from gap on.
func (p *parser) end(gap int) (consumed int, err error) {
	if !p.final {
		if last := gap + lineStart(p.buf[gap:]); bytes.IndexByte(p.buf[last:], '#') >= 0 {
			return last, nil
		}
	} else if p.inBlock {
		err = p.report(problem{pos: len(p.buf), message: "expected '}' to close the graph"})
	}
	return len(p.buf), err
}

// settled reports whether more text could change neither the problem nor the
// excerpt that is shown with it.
func (p *parser) settled() bool {
	rest := p.buf[p.problem.pos:]
	return p.final || len(rest) > maxExcerpt || lineEnd(rest, 0) < len(rest)
}

func (p *parser) fail(pos int, message string) bool {
	p.problem = problem{pos: pos, message: message}
	return false
}

func (p *parser) exceed(limit error) bool {
	p.problem = problem{pos: p.pos, limit: limit, fatal: true}
	return false
}

// peek returns the next byte, or 0 at the end of the text.
func (p *parser) peek() byte { return p.at(p.pos) }

func (p *parser) at(i int) byte {
	if uint(i) < uint(len(p.buf)) {
		return p.buf[i]
	}
	return 0
}

// skipSpace passes white space and comments, and returns the next byte.
func (p *parser) skipSpace() byte {
	buf := p.buf
	for i := p.pos; i < len(buf); i++ {
		if c := buf[i]; c == '#' {
			i = lineEnd(buf, i)
		} else if c > ' ' || !lex.IsSpace(c) {
			p.pos = i
			return c
		}
	}
	p.pos = len(buf)
	return 0
}

// skipBlanks passes spaces and tabs, and returns the next byte.
func (p *parser) skipBlanks() byte {
	for {
		if c := p.peek(); c != ' ' && c != '\t' {
			return c
		}
		p.pos++
	}
}

func (p *parser) setBlock(inBlock bool, graph string) {
	p.inBlock, p.graph, p.g = inBlock, graph, p.defaultGraph
	if graph != "" {
		p.g = []byte(graph)
	}
}
