package input

import (
	"errors"
	"io"
	"path"
	"strings"
)

// Unpack does beforehand the decompression that parsing r would do, for a caller
// that must watch how far a document expands. What comes out of each layer is
// read through watch. Parsing decompresses the result no further. Its name is
// name less the extension of each layer. For memory, see Document.LimitMemory.
func Unpack(r io.Reader, name string, memory int64, watch func(io.Reader) io.Reader) (_ io.Reader, plainName string, _ error) {
	for layers := 0; ; layers++ {
		source := buffered(r)
		head, err := peek(source, magicSize)
		c := compressionOf(head)
		switch {
		case err != nil || c == nil:
			return source, name, err
		case layers == 2:
			return nil, name, errors.New("the document is compressed more than twice")
		}
		plain, err := c.open(source, windowLimit(memory))
		if err != nil {
			return nil, name, c.explain(err)
		}
		if _, compressed := formatOfFile(name); compressed {
			name = strings.TrimSuffix(name, path.Ext(name))
		}
		r = watch(decompressor{plain, c})
	}
}
