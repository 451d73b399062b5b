package server

import (
	"errors"
	"io"
	"net/http"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// unpack decompresses a document, if it is compressed. All that the documents of
// one request expand to is held to the upload limit, like the body itself.
func (x *exchange) unpack(document io.Reader, options *rdfio.ReadOptions) (plain io.Reader, err error) {
	plain, options.Name, err = input.Unpack(document, options.Name, x.Memory, func(r io.Reader) io.Reader { return expansion{x.meterUpload(r)} })
	return plain, badUpload(err)
}

// checkCharset refuses the name of an encoding that no document can be read in.
func checkCharset(name string) error {
	if (input.Options{Encoding: name}).Check() != nil {
		return refuse(http.StatusUnsupportedMediaType, "the charset %q is not known", name)
	}
	return nil
}

// metered reads what one layer of compression yields, within a limit.
type metered struct {
	r    io.Reader
	name string // of the limit
	max  int64
	read *int64 // which several readers may share
}

// meterUpload counts r towards all that the request's documents expand to.
func (x *exchange) meterUpload(r io.Reader) metered {
	return metered{r, "upload size", x.MaxUpload, &x.expanded}
}

func (m metered) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	if *m.read += int64(n); *m.read > m.max {
		return 0, refuse(http.StatusRequestEntityTooLarge, "%s limit of %d bytes exceeded after decompression", m.name, m.max)
	}
	return n, err
}

// expansion is metered whose errors are the client's.
type expansion struct{ metered }

func (e expansion) Read(p []byte) (int, error) {
	n, err := e.metered.Read(p)
	if errors.Is(err, io.EOF) {
		return n, err
	}
	return n, badUpload(err)
}

// badUpload blames the client for err, which may be nil or have a status already.
func badUpload(err error) error {
	if err == nil || is[*refusal](err) || is[*store.LimitError](err) {
		return err
	}
	return refuse(http.StatusBadRequest, "cannot read the document: %v", err)
}
