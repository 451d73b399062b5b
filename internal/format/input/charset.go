package input

import (
	"bufio"
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/transform"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

var (
	xmlEncoding = regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']`)
	unicodeName = regexp.MustCompile(`(?i)^(?:utf[-_]?(?:8|16|32)|(?:iso-10646-)?ucs-[24]$)`)
)

// declaredEncoding returns the encoding that r names in an XML declaration, or "".
// start is the first four bytes of r.
func declaredEncoding(r *bufio.Reader, start []byte) (string, error) {
	const ebcdicStart, ebcdicEnd = "\x4C\x6F\xA7\x94", 0x6E // "<?xm" and '>'
	isEBCDIC, end := string(start) == ebcdicStart, byte('>')
	if isEBCDIC {
		end = ebcdicEnd
	} else if !bytes.HasPrefix([]byte("<?xm"), bytes.TrimSpace(start)) {
		return "", nil
	}
	// Waiting for no more than the declaration does not hold up a live stream.
	head := start
	for size := len(head); size < headSize && bytes.IndexByte(head, end) < 0; size = len(head) {
		var err error
		if head, err = peek(r, max(size+1, r.Buffered())); err != nil {
			return "", err
		}
		if len(head) == size {
			break
		}
	}
	if isEBCDIC {
		head, _ = charmap.CodePage037.NewDecoder().Bytes(head) // every byte is defined
	}
	if m := xmlEncoding.FindSubmatch(head); m != nil {
		return string(m[1]), nil
	}
	return "", nil
}

// declaredDecoder returns the decoder for an encoding that XML declares. There a
// name means what IANA says, where browsers take ISO-8859-1 for Windows-1252.
func declaredDecoder(name string) (transform.Transformer, error) {
	if unicodeName.MatchString(name) {
		return nil, nil // a declaration that can be read as ASCII is not in UTF-16, whatever it says
	}
	if strings.EqualFold(name, "ISO8859-1") || strings.EqualFold(name, "ISO8859_1") || strings.EqualFold(name, "latin-1") {
		name = "ISO-8859-1"
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return strictDecoder(e), nil
	}
	decoder, err := decoderNamed(name)
	if err != nil {
		return nil, errs.Invalid(fmt.Errorf("the XML declares an unknown encoding, %.40q", name))
	}
	return decoder, nil
}

func strictDecoder(e encoding.Encoding) transform.Transformer {
	if table, ok := e.(*charmap.Charmap); ok && strings.HasPrefix(table.String(), "ISO 8859") {
		return isoCharset{table: table}
	}
	return strict{e.NewDecoder()}
}

// isoCharset decodes a part of ISO 8859. In each, the bytes from 0x80 to 0x9F are
// the control characters of those numbers, which most tables of x/text leave out.
type isoCharset struct {
	transform.NopResetter
	table *charmap.Charmap
}

func (c isoCharset) Transform(dst, src []byte, _ bool) (nDst, nSrc int, err error) {
	for ; nSrc < len(src); nSrc++ {
		if nDst+utf8.UTFMax > len(dst) {
			return nDst, nSrc, transform.ErrShortDst
		}
		switch r := c.table.DecodeByte(src[nSrc]); {
		case r != utf8.RuneError:
			nDst += utf8.EncodeRune(dst[nDst:], r)
		case src[nSrc] < 0xA0:
			nDst += utf8.EncodeRune(dst[nDst:], rune(src[nSrc]))
		default:
			dst[nDst] = undecodable
			nDst++
		}
	}
	return nDst, nSrc, nil
}
