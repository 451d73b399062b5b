package rdfio

import (
	"fmt"
	"io"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/term/lex"
	"github.com/rdfstore/rdfstore/rdf"
)

// ResultOptions adjusts a [ResultWriter]. The zero value is ready to use.
type ResultOptions struct {
	// Spreadsheet puts an apostrophe before each CSV cell that a spreadsheet
	// would run as a formula, such as =1+1. Numbers are left alone.
	Spreadsheet bool

	// Terminal writes control characters in CSV as \uXXXX. CSV has no escapes
	// of its own; the other formats always use theirs.
	Terminal bool

	// Prefixes shortens the IRIs of a table, as in [WriteOptions].
	Prefixes map[string]string

	// Width, if it is positive, is the most terminal columns that a line of a table
	// may take, though never under 27. The longest values lose their middles, and
	// if that is not enough each value gets a line of its own.
	Width int
}

// ResultWriter streams the rows of a SELECT result. Two blank nodes get the
// same label exactly when they are the same node.
//
// A ResultWriter buffers its output and is for one goroutine. End it with
// [ResultWriter.Close] or [ResultWriter.Abort].
type ResultWriter struct {
	out     output
	encoder resultEncoder
	columns int
}

// resultEncoder is one result format. Each method appends to dst.
type resultEncoder interface {
	head(dst []byte) []byte
	row(dst []byte, row []rdf.Term) ([]byte, error)
	// tail appends any rows held back and, if the result is complete, its end.
	tail(dst []byte, complete bool) []byte
}

// NewResultWriter returns a ResultWriter for rows of the given variables, which
// are named without "?".
func NewResultWriter(w io.Writer, format ResultFormat, vars []string, options ResultOptions) (*ResultWriter, error) {
	for _, name := range vars {
		if !isVariableName(name) {
			return nil, fmt.Errorf("%q is not a valid variable name", name)
		}
	}
	encoder, err := newResultEncoder(format, vars, options)
	if err != nil {
		return nil, err
	}
	writer := &ResultWriter{out: newOutput(w), encoder: encoder, columns: len(vars)}
	writer.out.buf = encoder.head(writer.out.buf)
	return writer, nil
}

func newResultEncoder(format ResultFormat, vars []string, options ResultOptions) (resultEncoder, error) {
	switch format {
	case ResultsTSV:
		return &tsvEncoder{vars: vars}, nil
	case ResultsCSV:
		return &csvEncoder{vars: vars, spreadsheet: options.Spreadsheet, terminal: options.Terminal}, nil
	case ResultsJSON:
		return &jsonEncoder{vars: vars}, nil
	case ResultsXML:
		return &xmlEncoder{vars: vars}, nil
	case ResultsTable:
		return newTableEncoder(vars, options)
	}
	return nil, fmt.Errorf("cannot write results as %q", format)
}

// isVariableName reports whether name is one that no format needs to escape.
func isVariableName(name string) bool {
	for _, r := range name {
		if !lex.IsNameChar(r) {
			return false
		}
	}
	return name != ""
}

// Write adds a row, which has a term for each variable: the zero Term if it is
// unbound. The row may be reused afterwards. XML cannot hold most control
// characters, and a term that has one gives an error that matches
// [rdf.ErrInvalid]. After an error, every later call fails too.
func (w *ResultWriter) Write(row []rdf.Term) error {
	if err := w.out.usable(); err != nil {
		return err
	}
	if len(row) != w.columns {
		return w.out.fail(fmt.Errorf("a row of %d terms in a result of %d variables", len(row), w.columns))
	}
	for i := range row {
		if kind := row[i].Kind(); kind == rdf.KindVariable || kind == rdf.KindTriple {
			if err := row[i].Validate(); err != nil {
				return w.out.fail(err)
			}
		}
	}
	buf, err := w.encoder.row(w.out.buf, row)
	if err != nil {
		return w.out.fail(err)
	}
	w.out.buf = buf
	if w.out.full() {
		w.out.flush()
	}
	return w.out.err
}

// Close finishes the result and writes what is buffered. It does not close the
// underlying writer. If a Write has failed, it acts as [ResultWriter.Abort] and
// returns that error.
func (w *ResultWriter) Close() error {
	if w.out.closed() {
		return w.out.err
	}
	w.out.buf = w.encoder.tail(w.out.buf, w.out.err == nil)
	return w.out.close()
}

// Abort gives up the result. It writes the rows so far and then a line that
// states the cause and does not parse, so that no reader takes the part for the
// whole. After Close it does nothing, so it can be deferred.
func (w *ResultWriter) Abort(cause error) {
	w.out.abort(cause)
	_ = w.Close()
}

// WriteBoolean writes the result of an ASK query. TSV, CSV and the table have no
// standard form for it, and get a line that says true or false.
func WriteBoolean(w io.Writer, format ResultFormat, value bool) error {
	text := strconv.FormatBool(value)
	switch format {
	case ResultsJSON:
		text = `{"head":{},"boolean":` + text + "}\n"
	case ResultsXML:
		text = xmlStart + "<head/>\n<boolean>" + text + "</boolean>\n</sparql>\n"
	case ResultsCSV:
		text += "\r\n"
	case ResultsTSV, ResultsTable:
		text += "\n"
	default:
		return fmt.Errorf("cannot write results as %q", format)
	}
	_, err := io.WriteString(w, text)
	return err
}
