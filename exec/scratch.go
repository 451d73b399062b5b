package exec

import (
	"fmt"
	"os"

	"github.com/rdfstore/rdfstore/internal/base/tempfile"
)

// createScratch returns a temporary file, which the query closes when it ends.
func (q *query) createScratch() (*os.File, error) {
	file, err := tempfile.Create(q.opts.TempDir)
	if err != nil {
		return nil, spillError(err)
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.files == nil {
		q.files = map[*os.File]struct{}{}
	}
	q.files[file] = struct{}{}
	return file, nil
}

// closeScratch frees a temporary file early. It may be nil.
func (q *query) closeScratch(file *os.File) {
	if file == nil {
		return
	}
	q.mu.Lock()
	delete(q.files, file)
	q.mu.Unlock()
	_ = file.Close() // nobody will read it
}

func spillError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("query outgrew its memory and could not use a temporary file: %w", err)
}
