//go:build !windows

package tempfile

import (
	"errors"
	"os"
)

func create(path string) (*os.File, error) {
	f, err := os.OpenFile(path, createFlags, 0o600)
	if err != nil {
		return nil, err
	}
	if err := os.Remove(path); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}
