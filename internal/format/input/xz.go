package input

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
)

const xzFooterSize = 12

// xzReader checks that the input ends in a stream footer. Package xz takes input
// that is cut off between two blocks for complete.
type xzReader struct {
	plain io.Reader
	input *tailKeeper
}

func openXZ(r io.Reader) (io.Reader, error) {
	input := &tailKeeper{r: r}
	plain, err := xz.NewReader(bufio.NewReader(input))
	return xzReader{plain, input}, err
}

func (x xzReader) Read(p []byte) (int, error) {
	n, err := x.plain.Read(p)
	if err == io.EOF && !isXZFooter(x.input.tail) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

func isXZFooter(b []byte) bool {
	return len(b) == xzFooterSize && string(b[10:]) == "YZ" && binary.LittleEndian.Uint32(b) == crc32.ChecksumIEEE(b[4:10])
}

// tailKeeper keeps the last bytes read, less any zeros that pad the end.
type tailKeeper struct {
	r     io.Reader
	tail  []byte
	zeros int // read since the end of tail
}

func (t *tailKeeper) Read(p []byte) (int, error) {
	n, err := t.r.Read(p)
	data := bytes.TrimRight(p[:n], "\x00")
	if len(data) > 0 {
		t.tail = append(append(t.tail, make([]byte, min(t.zeros, xzFooterSize))...), data[max(0, len(data)-xzFooterSize):]...)
		t.tail, t.zeros = t.tail[max(0, len(t.tail)-xzFooterSize):], 0
	}
	t.zeros += n - len(data)
	return n, err
}
