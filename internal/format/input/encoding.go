package input

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/transform"

	"github.com/rdfstore/rdfstore/internal/format/turtle"
)

// undecodable stands in the decoded text for what the encoding does not define.
// It is not UTF-8, so the parser reports it with its line, where U+FFFD would
// pass for data.
const undecodable = 0xFF

var byteOrderMarks = []struct {
	mark    string
	decoder transform.Transformer
}{
	{"\xEF\xBB\xBF", nil},
	{"\xFF\xFE\x00\x00", wide{size: 4, order: binary.LittleEndian}},
	{"\x00\x00\xFE\xFF", wide{size: 4, order: binary.BigEndian}},
	{"\xFF\xFE", wide{size: 2, order: binary.LittleEndian}},
	{"\xFE\xFF", wide{size: 2, order: binary.BigEndian}},
}

// decode returns r as UTF-8 without a byte-order mark. The encoding is the first
// that applies of: the one that the first bytes show, the named one, the one in
// an XML declaration, UTF-8.
func decode(r *bufio.Reader, name string) (*bufio.Reader, error) {
	decoder, err := chooseDecoder(r, name)
	if err != nil || decoder == nil {
		return r, err
	}
	return buffered(transform.NewReader(r, decoder)), nil
}

func chooseDecoder(r *bufio.Reader, name string) (transform.Transformer, error) {
	head, err := peek(r, 4)
	if err != nil {
		return nil, err
	}
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(bom.mark)) {
			_, err := r.Discard(len(bom.mark))
			return bom.decoder, err
		}
	}
	if decoder := unmarkedWide(head); decoder != nil {
		return decoder, nil
	}
	declared, err := declaredEncoding(r, head)
	switch {
	case err != nil:
		return nil, err
	case declared == "" && name == "":
		return nil, nil
	case declared != "" && (name == "" || strings.EqualFold(name, declared)):
		return declaredDecoder(declared)
	}
	return decoderNamed(name)
}

// unmarkedWide recognises UTF-16 and UTF-32 by the zeros in their first
// characters, which every RDF syntax nearly always takes from ASCII.
func unmarkedWide(head []byte) transform.Transformer {
	zeros := make([]byte, len(head))
	for i, c := range head {
		zeros[i] = '0' + min(c, 1)
	}
	switch string(zeros) {
	case "1010":
		return wide{size: 2, order: binary.LittleEndian}
	case "0101":
		return wide{size: 2, order: binary.BigEndian}
	case "1000":
		return wide{size: 4, order: binary.LittleEndian}
	case "0001":
		return wide{size: 4, order: binary.BigEndian}
	}
	return nil
}

// decoderNamed returns the decoder for an encoding, or nil for UTF-8. As in
// browsers, Latin-1 means Windows-1252, which adds to it.
func decoderNamed(name string) (transform.Transformer, error) {
	squeezed := strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(name))
	switch squeezed {
	case "utf8", "utf8sig":
		return nil, nil
	case "utf16", "utf16le":
		return wide{size: 2, order: binary.LittleEndian}, nil
	case "utf16be":
		return wide{size: 2, order: binary.BigEndian}, nil
	case "utf32", "utf32le":
		return wide{size: 4, order: binary.LittleEndian}, nil
	case "utf32be":
		return wide{size: 4, order: binary.BigEndian}, nil
	case "latin1", "l1", "iso88591":
		return isoCharset{table: charmap.Windows1252}, nil
	case "macroman":
		name = "macintosh"
	}
	for _, spelling := range []string{name, squeezed} {
		if e, err := htmlindex.Get(spelling); err == nil {
			return strictDecoder(e), nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return strictDecoder(e), nil
		}
	}
	return nil, fmt.Errorf("unknown encoding %q: use a name such as utf-16, windows-1252 or shift_jis", name)
}

// garbles reports whether the named encoding is a legacy one, while the head of a
// text is UTF-8 that goes beyond ASCII and has no byte-order mark to overrule it.
func garbles(name string, head []byte) bool {
	decoder, _ := decoderNamed(name)
	_, isWide := decoder.(wide)
	isLegacy := decoder != nil && !isWide
	valid := head[:turtle.ValidPrefix(head)]
	return isLegacy && !bytes.HasPrefix(head, []byte("\uFEFF")) &&
		utf8.RuneCount(valid) < len(valid) && !utf8.FullRune(head[len(valid):])
}

// strict makes a decoder's replacement characters undecodable.
type strict struct{ transform.Transformer }

func (s strict) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	nDst, nSrc, err = s.Transformer.Transform(dst, src, atEOF)
	for out := dst[:nDst]; ; {
		i := bytes.Index(out, []byte("\uFFFD"))
		if i < 0 {
			return nDst, nSrc, err
		}
		out[i], out = undecodable, out[i+1:]
	}
}

// wide decodes UTF-16 or UTF-32. The decoders of x/text would not let a broken
// surrogate be told from a U+FFFD that is really there.
type wide struct {
	transform.NopResetter
	size  int
	order binary.ByteOrder
}

func (w wide) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		if nDst+utf8.UTFMax > len(dst) {
			return nDst, nSrc, transform.ErrShortDst
		}
		r, n := w.next(src[nSrc:])
		if n == 0 && !atEOF {
			return nDst, nSrc, transform.ErrShortSrc
		}
		if n == 0 {
			r, n = -1, len(src)-nSrc
		}
		if nSrc += n; utf8.ValidRune(r) {
			nDst += utf8.EncodeRune(dst[nDst:], r)
		} else {
			dst[nDst] = undecodable
			nDst++
		}
	}
	return nDst, nSrc, nil
}

// next returns the first character of src and its size, or 0 if it is cut short.
func (w wide) next(src []byte) (rune, int) {
	if len(src) < w.size {
		return 0, 0
	}
	if w.size == 4 {
		return rune(w.order.Uint32(src)), 4
	}
	r := rune(w.order.Uint16(src))
	if !utf16.IsSurrogate(r) {
		return r, 2
	}
	if len(src) < 4 {
		return 0, 0
	}
	if pair := utf16.DecodeRune(r, rune(w.order.Uint16(src[2:]))); pair != utf8.RuneError {
		return pair, 4
	}
	return r, 2
}

// DecodeXML returns an XML document as UTF-8. The charset, which may be empty,
// applies if the document does not show or declare its own encoding.
func DecodeXML(document io.Reader, charset string) (io.Reader, error) {
	r := buffered(document)
	head, err := peek(r, 4)
	if err != nil {
		return nil, err
	}
	declared, err := declaredEncoding(r, head)
	if err != nil {
		return nil, err
	}
	return decode(r, cmp.Or(declared, charset))
}

// DecodeText returns data as UTF-8, decoded as a document would be.
func DecodeText(data []byte, encoding string) (string, error) {
	r, err := decode(buffered(bytes.NewReader(data)), encoding)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(r)
	if err != nil {
		return "", err
	}
	return string(text), turtle.CheckUTF8(text)
}
