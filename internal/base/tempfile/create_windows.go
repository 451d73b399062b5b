package tempfile

import (
	"os"

	"golang.org/x/sys/windows"
)

func create(path string) (*os.File, error) {
	return os.OpenFile(path, createFlags|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
}
