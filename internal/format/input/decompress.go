package input

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/klauspost/compress/gzip"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

// A compression is known by its first bytes, whatever the file is called. Each
// reader goes on through concatenated streams.
type compression struct {
	name       string
	extensions []string
	magic      *regexp.Regexp                                     // matched against the bytes in hexadecimal
	open       func(r io.Reader, window int64) (io.Reader, error) // see windowLimit
}

var compressions = []compression{
	{"gzip", []string{".gz", ".gzip"}, regexp.MustCompile(`^1f8b`),
		func(r io.Reader, _ int64) (io.Reader, error) { return gzip.NewReader(r) }},
	{"bzip2", []string{".bz2"}, regexp.MustCompile(`^425a683[1-9](3141|1772)`),
		func(r io.Reader, _ int64) (io.Reader, error) { return bzip2.NewReader(r), nil }},
	{"zstd", []string{".zst", ".zstd"}, regexp.MustCompile(`^(28b52ffd|5.2a4d18)`), openZstd},
	{"xz", []string{".xz"}, regexp.MustCompile(`^fd377a585a00`), openXZ},
}

const magicSize = 6

// decompress removes the layers of compression from r. There can be two: a
// server may compress a file that was compressed already.
func decompress(r *bufio.Reader, memory int64) (*bufio.Reader, error) {
	for range 2 {
		head, err := peek(r, magicSize)
		if err != nil {
			return nil, err
		}
		c := compressionOf(head)
		if c == nil {
			break
		}
		plain, err := c.open(r, windowLimit(memory))
		if err != nil {
			return nil, c.explain(err)
		}
		r = buffered(decompressor{plain, c})
	}
	return r, nil
}

func compressionOf(head []byte) *compression {
	digits := fmt.Sprintf("%x", head)
	for i, c := range compressions {
		if c.magic.MatchString(digits) {
			return &compressions[i]
		}
	}
	return nil
}

func (c *compression) explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errs.Invalid(fmt.Errorf("the %s stream is truncated: %w", c.name, io.ErrUnexpectedEOF))
	}
	return fmt.Errorf("cannot read the %s stream: %w", c.name, err)
}

type decompressor struct {
	r io.Reader
	*compression
}

func (d decompressor) Read(p []byte) (int, error) {
	n, err := d.r.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // a wrapped io.EOF is a failure, not the end
		err = d.explain(err)
	}
	return n, err
}
