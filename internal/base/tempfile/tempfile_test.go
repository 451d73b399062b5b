package tempfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestFileIsGoneAfterClose(t *testing.T) {
	dir := t.TempDir()
	f, err := Create(dir)
	if err != nil {
		t.Fatal(err)
	}
	got := make([]byte, 4)
	_, writeErr := f.WriteString("data")
	_, readErr := f.ReadAt(got, 0)
	if err := errors.Join(writeErr, readErr, f.Close()); err != nil || string(got) != "data" {
		t.Fatalf("read %q, %v", got, err)
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("left %v, %v", left, err)
	}
	if _, err := Create(filepath.Join(dir, "missing")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("in a missing folder: %v", err)
	}
}
