package input

import (
	"errors"
	"io"
)

// Bundle stands for files that were sent from elsewhere. It is a reader only so
// that it can be passed as one to [Documents].
type Bundle struct {
	Files []SentFile
	// Expansion, if set, is put around what decompressing a file yields.
	Expansion func(io.Reader) io.Reader
}

// SentFile is one file of a [Bundle].
type SentFile struct {
	Name    string
	URL     string // its base, in the way that a file's URL is; may be empty
	Content io.Reader
}

func (*Bundle) Read([]byte) (int, error) {
	return 0, errors.New("a bundle of files cannot be read as one")
}

// Documents returns the documents of a [*Bundle], or the one that any other reader holds.
func Documents(r io.Reader, o Options) []*Document {
	bundle, ok := r.(*Bundle)
	if !ok {
		return []*Document{Reader(r, o)}
	}
	docs := make([]*Document, len(bundle.Files))
	for i, file := range bundle.Files {
		o.Name = file.Name
		docs[i] = Reader(file.Content, o)
		docs[i].url, docs[i].expansion = file.URL, bundle.Expansion
	}
	return docs
}
