package server

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"net/http"
	"os"
	"strings"

	"github.com/rdfstore/rdfstore/internal/base/tempfile"
)

// smallBody is the size up to which a body may be in memory for any number of
// requests at once.
const smallBody = 64 << 10

// body reads a request's body within its limits of size and time.
type body struct {
	x         *exchange
	name      string // of the limit
	read, max int64
	err       error
}

func (b *body) Read(p []byte) (n int, err error) {
	switch {
	case b.err != nil:
		return 0, b.err
	case b.x.r.ContentLength == 0:
		return 0, io.EOF
	case b.x.r.ContentLength <= b.max:
		b.x.reply.expectBody()
		n, err = b.x.r.Body.Read(p)
	}
	switch b.read += int64(n); {
	case max(b.read, b.x.r.ContentLength) > b.max:
		err = refuse(http.StatusRequestEntityTooLarge, "%s limit of %d bytes exceeded", b.name, b.max)
	case errors.Is(err, os.ErrDeadlineExceeded):
		err = refuse(http.StatusRequestTimeout, "the request's body did not arrive in time")
	case err != nil && !errors.Is(err, io.EOF):
		err = refuse(http.StatusBadRequest, "cannot read the request's body: %v", err)
	}
	if b.err = err; b.read == b.x.r.ContentLength || errors.Is(err, io.EOF) {
		b.x.reply.gotBody()
	}
	return n, err
}

func (x *exchange) hasSmallBody() bool {
	return x.r.ContentLength >= 0 && x.r.ContentLength <= smallBody
}

// readText returns the body of a query or an update.
func (x *exchange) readText() (string, error) {
	source := &body{x: x, name: "request size", max: x.MaxBody}
	if x.hasSmallBody() && x.r.Header["Content-Encoding"] == nil {
		text := make([]byte, x.r.ContentLength)
		_, err := io.ReadFull(source, text)
		return string(text), err
	}
	// A place is taken only once the text turns out to be large.
	plain, err := x.decoded(source, source.name, source.max)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	if _, err = io.Copy(&text, io.LimitReader(plain, smallBody)); err == nil && text.Len() == smallBody {
		if err = x.enter(x.reads); err == nil {
			_, err = io.Copy(&text, plain)
		}
	}
	return text.String(), err
}

// spool receives all of a document and then hands it to use, so that a slow
// sender never holds the store's one writer.
func (x *exchange) spool(use func(io.Reader) error) (err error) {
	source := &body{x: x, name: "upload size", max: x.MaxUpload}
	if x.hasSmallBody() {
		document, err := io.ReadAll(source)
		if err != nil {
			return err
		}
		return use(bytes.NewReader(document))
	}
	if err := x.enter(x.writes); err != nil {
		return err
	}
	file, err := tempfile.Create("")
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it is only read by then
	size, err := io.Copy(file, source)
	if err != nil {
		return err
	}
	return use(io.NewSectionReader(file, 0, size))
}

// parseContentType returns "" for a header that is absent.
func parseContentType(header string) (mediaType string, params map[string]string, err error) {
	if !strings.Contains(header, ";") {
		return strings.ToLower(header), nil, nil
	}
	if mediaType, params, err = mime.ParseMediaType(header); err != nil {
		err = refuse(http.StatusBadRequest, "bad Content-Type: %v", err)
	}
	return mediaType, params, err
}
