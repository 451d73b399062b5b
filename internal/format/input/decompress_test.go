package input_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/rdf"
)

const statement = "<e:s> <e:p> <e:o> .\n"

// The statement as the bzip2 command writes it. Go has no compressor for that.
const statementInBzip2 = "425a6839314159265359d1a024fe00000559800010400100150200c8002000223d401a100308b27076ade48478bb9229c284868d0127f0"

// compressed returns the statement in each kind of stream, by file extension.
func compressed(t *testing.T) map[string]string {
	bzip2, _ := hex.DecodeString(statementInBzip2)
	streams := map[string]string{"bz2": string(bzip2)}
	for extension, open := range map[string]func(io.Writer) (io.WriteCloser, error){
		"gz":  func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
		"zst": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
		"xz":  func(w io.Writer) (io.WriteCloser, error) { return xz.WriterConfig{DictCap: 4096}.NewWriter(w) },
	} {
		var out bytes.Buffer
		w, err := open(&out)
		if err != nil {
			t.Fatal(err)
		}
		_, err = io.WriteString(w, statement)
		if err = errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
		streams[extension] = out.String()
	}
	return streams
}

func TestConcatenatedStreams(t *testing.T) {
	for extension, stream := range compressed(t) {
		for _, name := range []string{"a.nt." + extension, "misnamed.ttl", "a"} {
			if quads := mustLoad(t, name, strings.Repeat(stream, 3), input.Options{}); len(quads) != 3 {
				t.Errorf("%s as %s: got %v", extension, name, quads)
			}
		}
	}
}

func TestPaddedXZ(t *testing.T) {
	padded := compressed(t)["xz"] + strings.Repeat("\x00", 10_000)
	if quads := mustLoad(t, "a.nt.xz", padded+padded, input.Options{}); len(quads) != 2 {
		t.Errorf("got %v", quads)
	}
}

func TestDamagedStreams(t *testing.T) {
	for extension, stream := range compressed(t) {
		o := input.Options{Name: "a.nt." + extension, OnInvalid: skipAll}
		for n := range 2 * len(stream) {
			quads, err := readDocuments(t.Context(), input.Reader(strings.NewReader((stream + stream)[:n]), o))
			if n != len(stream) && (!errors.Is(err, rdf.ErrInvalid) || !strings.Contains(err.Error(), o.Name)) {
				t.Errorf("%s cut to %d of 2 x %d bytes: got %v, %v", extension, n, len(stream), quads, err)
			}
		}
		o.OnInvalid = nil
		for i := range stream {
			flipped := []byte(stream)
			flipped[i] ^= 1
			quads, err := readDocuments(t.Context(), input.Reader(bytes.NewReader(flipped), o))
			if err == nil && (len(quads) != 1 || quads[0].String()+"\n" != statement) {
				t.Errorf("%s with byte %d changed: got %v", extension, i, quads)
			}
		}
	}
}
