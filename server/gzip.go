package server

import (
	"io"
	"net/http"
	"strings"
	"sync"

	"github.com/klauspost/compress/gzip"
)

// minGzip is the size under which a response fits one packet anyway.
const minGzip = 1 << 10

var gzipWriters = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed) // the level is valid
	return w
}}

func acceptsGzip(header http.Header) bool {
	for _, value := range header["Accept-Encoding"] {
		for item := range strings.SplitSeq(value, ",") {
			if name, params, _ := strings.Cut(item, ";"); strings.EqualFold(strings.TrimSpace(name), "gzip") {
				return quality(params) > 0
			}
		}
	}
	return false
}

// decoded undoes the Content-Encoding of a body, which must stay within its limit.
func (x *exchange) decoded(source io.Reader, name string, limit int64) (io.Reader, error) {
	switch coding := strings.ToLower(x.r.Header.Get("Content-Encoding")); coding {
	case "gzip", "x-gzip":
		plain, err := gzip.NewReader(source)
		return expansion{metered{plain, name, limit, new(int64)}}, badUpload(err)
	case "br", "compress", "deflate", "zstd":
		x.reply.w.Header().Set("Accept-Encoding", "gzip")
		return nil, refuse(http.StatusUnsupportedMediaType, "this body can be compressed with gzip, not %s", coding)
	}
	return source, nil // some clients put a charset there
}
