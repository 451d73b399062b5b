package server

import (
	"compress/gzip"
	"errors"
	"io"
	"mime/multipart"
	"net/textproto"
	"strings"
	"testing"
)

func gzipped(t *testing.T, text string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	_, err := io.WriteString(w, text)
	check(t, errors.Join(err, w.Close()))
	return out.String()
}

// inParts returns a multipart body of compressed Turtle files, and its Content-Type header.
func inParts(t *testing.T, documents ...string) (body, header string) {
	var out strings.Builder
	w := multipart.NewWriter(&out)
	for _, document := range documents {
		part, err := w.CreatePart(textproto.MIMEHeader{"Content-Disposition": {`form-data; name="file"; filename="a.ttl.gz"`}})
		check(t, err)
		_, err = io.WriteString(part, document)
		check(t, err)
	}
	check(t, w.Close())
	return out.String(), "Content-Type: " + w.FormDataContentType()
}

const turtleLine = "<urn:a> <urn:p> 1 .\n"

func TestUploadLimitHoldsAfterDecompression(t *testing.T) {
	const limit = 2000 * len(turtleLine)
	s := newSite(t, Options{AllowUpdate: true, MaxUpload: int64(limit)}, "")
	fits, padding := strings.Repeat(turtleLine, 2000), strings.Repeat(" ", limit)
	for header, document := range map[string]string{
		sendTurtle:                          fits + " ",
		"Content-Type: text/plain":          fits + " ",
		"Content-Type: application/ld+json": "[" + padding + "]",
		"Content-Type: application/rdf+xml": `<RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#">` + padding + "</RDF>",
	} {
		once := gzipped(t, document)
		s.do("PUT", "/store?default", once, header).want(t, 413, "after decompression")
		s.do("PUT", "/store?default", gzipped(t, once), header).want(t, 413, "after decompression")
	}
	// Streams that hold nothing are work too.
	s.do("PUT", "/store?default", gzipped(t, strings.Repeat(gzipped(t, ""), limit)), sendTurtle).want(t, 413, "after decompression")
	body, header := inParts(t, gzipped(t, fits), gzipped(t, turtleLine))
	s.do("PUT", "/store?default", body, header).want(t, 413, "after decompression")
	s.wantAsk("?s ?p ?o", false)

	body, header = inParts(t, gzipped(t, ""), gzipped(t, fits))
	s.do("PUT", "/store?default", body, header).want(t, 204, "")
	s.wantAsk(":a :p 1", true)
}

func TestUnreadableUploadIsTheClientsFault(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true}, ":a :p 0 .")
	whole := gzipped(t, strings.Repeat(turtleLine, 2000))
	for _, header := range []string{sendTurtle, "Content-Type: text/plain", "Content-Type: application/ld+json", "Content-Type: application/rdf+xml"} {
		for name, document := range map[string]string{
			"cut short":      whole[:len(whole)-4],
			"bad checksum":   whole[:len(whole)-8] + "00000000",
			"bad header":     whole[:2] + "not gzip at all",
			"three layers":   gzipped(t, gzipped(t, whole)),
			"a zip archive":  "PK\x03\x04\x00\x00\x00\x00",
			"binary":         "\x00\x01\x02\xff\xfe\x00",
			"a web page":     "<!DOCTYPE html><html><body>hello</body></html>",
			"half of UTF-16": "\xff\xfe<",
		} {
			if a := s.do("PUT", "/store?default", document, header); a.status != 400 {
				t.Errorf("%s, %s: got %d %q, %v", name, header, a.status, a.body, a.err)
			}
		}
		s.do("PUT", "/store?default", turtleLine, header+"; charset=none").want(t, 415, "none")
	}
	s.wantAsk(":a :p 0", true)
}
