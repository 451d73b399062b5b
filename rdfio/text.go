package rdfio

import "github.com/rdfstore/rdfstore/internal/format/input"

// DecodeText returns the text of a file, such as a query, as UTF-8 without a
// byte-order mark. It decodes as Read does: UTF-16 and UTF-32 are recognised,
// and encoding, which may be empty, names any other encoding than UTF-8. Bytes
// that are not valid in the encoding give a *SyntaxError.
func DecodeText(data []byte, encoding string) (string, error) {
	return input.DecodeText(data, encoding)
}
