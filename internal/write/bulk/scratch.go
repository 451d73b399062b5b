package bulk

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/rdfstore/rdfstore/internal/base/tempfile"
)

// tempFile is what a load needs of a temporary file.
type tempFile interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
}

// scratchFile is a temporary file that is made on the first Append. It is a
// dict.Scratch, and safe for concurrent use until it is closed.
type scratchFile struct {
	options Options
	holds   string // for errors

	mu   sync.Mutex
	file tempFile
	size int64
}

// Append writes data at the end, and returns where that was.
func (f *scratchFile) Append(data []byte) (offset int64, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.file == nil {
		f.file, err = f.options.createTemp()
	}
	if err == nil {
		_, err = f.file.WriteAt(data, f.size)
	}
	if err != nil {
		return 0, fmt.Errorf("spilling %s: %w", f.holds, err)
	}
	f.size += int64(len(data))
	return f.size - int64(len(data)), nil
}

// ReadAt reads what an Append that has returned wrote.
func (f *scratchFile) ReadAt(data []byte, offset int64) (int, error) {
	n, err := f.file.ReadAt(data, offset)
	if n == len(data) {
		return n, nil
	}
	if errors.Is(err, io.EOF) { // which a caller could take for the end of its own input
		err = io.ErrUnexpectedEOF
	}
	return n, fmt.Errorf("reading spilled %s: %w", f.holds, err)
}

// close discards the contents, so a failure loses nothing. Reads then fail.
func (f *scratchFile) close() {
	if f.file != nil {
		_ = f.file.Close()
	}
}

func (o Options) createTemp() (tempFile, error) {
	file, err := tempfile.Create(o.TempDir)
	switch {
	case err != nil:
		return nil, err
	case o.wrapTemp != nil:
		return o.wrapTemp(file), nil
	}
	return file, nil
}
