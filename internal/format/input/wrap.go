package input

import (
	"io"
	"os"
)

// WrapReader puts wrap around the caller's reader, if the document has one that
// runs the caller's code. The size that was found from the reader is kept.
func (d *Document) WrapReader(wrap func(io.Reader) io.Reader) {
	if _, isFile := d.reader.(*os.File); d.path == "" && !isFile {
		d.reader = wrap(d.reader)
	}
}
