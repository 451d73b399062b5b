// Package tempfile makes scratch files that the operating system removes when
// they are closed, or when the process ends in whatever way.
package tempfile

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
)

// Create returns an empty file in dir, or in the system's temporary folder if
// dir is empty.
func Create(dir string) (*os.File, error) {
	if dir == "" {
		dir = os.TempDir()
	}
	f, err := create(filepath.Join(dir, "rdfstore-"+rand.Text()+".tmp"))
	if err != nil {
		return nil, fmt.Errorf("creating a temporary file: %w", err)
	}
	return f, nil
}

const createFlags = os.O_RDWR | os.O_CREATE | os.O_EXCL
