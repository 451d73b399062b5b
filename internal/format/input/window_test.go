package input_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/format/input"
)

func pack(t *testing.T, text string, open func(io.Writer) (io.WriteCloser, error)) []byte {
	var out bytes.Buffer
	w, err := open(&out)
	if err == nil {
		_, err = io.WriteString(w, text)
		err = errors.Join(err, w.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// wideXZ returns text as a stream of two blocks that declare a window of 1<<bits.
func wideXZ(t *testing.T, text string, bits byte) []byte {
	stream := pack(t, statement+text, func(w io.Writer) (io.WriteCloser, error) {
		return xz.WriterConfig{DictCap: 4096, BlockSize: int64(len(text))}.NewWriter(w)
	})
	header := stream[12:24]
	for rest := stream; bytes.Contains(rest, header[:5]); {
		rest = rest[bytes.Index(rest, header[:5]):]
		wide := append(bytes.Clone(rest[:4]), 2*(bits-12), 0, 0, 0)
		defer copy(rest, binary.LittleEndian.AppendUint32(wide, crc32.ChecksumIEEE(wide)))
		rest = rest[12:]
	}
	return stream
}

// wideZstd returns text as a frame that declares a window of 1<<bits.
func wideZstd(t *testing.T, text string, bits byte) []byte {
	frame := pack(t, statement, func(w io.Writer) (io.WriteCloser, error) {
		z, err := zstd.NewWriter(w, zstd.WithWindowSize(1<<17), zstd.WithEncoderConcurrency(1))
		if err == nil {
			_, err = io.WriteString(z, text)
		}
		return z, errors.Join(err, z.Flush()) // so that the header holds no size
	})
	frame[5] = (bits - 10) << 3
	return frame
}

func TestDecompressorsObeyTheMemoryLimit(t *testing.T) {
	var noise strings.Builder // too long, once compressed, to see its end from its start
	for random := rand.New(rand.NewPCG(1, 2)); noise.Len() < 3<<20; {
		fmt.Fprintf(&noise, "#%x%x%x\n", random.Uint64(), random.Uint64(), random.Uint64())
	}
	for name, wide := range map[string]func(*testing.T, string, byte) []byte{"xz": wideXZ, "zstd": wideZstd} {
		short, long := wide(t, statement, 31), wide(t, noise.String(), 26)
		ordinary := wide(t, statement, 17)
		twice := pack(t, string(long), func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil })
		for i, c := range []struct {
			data   []byte
			memory int64
			quads  int // 0 if it is refused
		}{
			{short, 0, 2},
			{bytes.Repeat(short, 50), 1, 100},
			{long, 128 << 20, 1},
			{long, 100 << 20, 0},
			{append(ordinary, long...), 100 << 20, 0},
			{twice, 100 << 20, 0},
		} {
			var before, after runtime.MemStats
			doc := input.Reader(bytes.NewReader(c.data), input.Options{})
			doc.LimitMemory(c.memory)
			runtime.ReadMemStats(&before)
			quads, err := readDocuments(t.Context(), doc)
			runtime.ReadMemStats(&after)
			limit, _ := errors.AsType[*errs.LimitError](err)
			if c.quads == 0 && (limit == nil || limit.Max != c.memory/2) || c.quads > 0 && (err != nil || len(quads) != c.quads) {
				t.Errorf("%s, case %d: got %d quads, %v", name, i, len(quads), err)
			}
			if used := int64(after.TotalAlloc - before.TotalAlloc); used > 20<<20 && (c.quads == 0 || used > c.memory) {
				t.Errorf("%s, case %d: allocated %d bytes", name, i, used)
			}
		}
	}
}
