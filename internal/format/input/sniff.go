package input

import (
	"bytes"
	"errors"
	"regexp"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

const (
	xmlProlog = `(?:\s|<\?.*?\?>|<!--.*?-->)*`
	turtleGap = `(?:\s|#[^\r\n]*[\r\n])*`
	htmlTag   = `(?:html|head|body|title|h1|h2|div|pre|center|script)`
)

// impostors are the things that get saved under an RDF file's name.
var impostors = []struct {
	start   *regexp.Regexp
	message string
}{
	{regexp.MustCompile(`(?is)^` + xmlProlog + `(?:<!doctype\s+html|<html\s|<` + htmlTag + `>.*</` + htmlTag + `>)`),
		"this seems to be an HTML page, not RDF; a download may have saved an error or login page"},
	{regexp.MustCompile(`^version https://git-lfs\.`),
		"this seems to be a Git LFS pointer, not the data; fetch the data with 'git lfs pull'"},
	{regexp.MustCompile(`^(?:/annex|(?:\.\./)*\.git/annex)/objects/`),
		"this seems to be a git-annex pointer, not the data; fetch the data with 'git annex get'"},
	{regexp.MustCompile(`^(?:[45]\d\d:? [A-Z][a-z]+|Not Found\s*$)`),
		"this seems to be a web server's error message, not RDF"},
	{regexp.MustCompile(`(?s)^` + xmlProlog + `<Error>\s*<Code>`),
		"this seems to be a storage service's error message, not RDF"},
	{regexp.MustCompile(`^PK\x03\x04`), "this seems to be a zip archive; unpack it and load its files"},
	{regexp.MustCompile(`(?s)^[^\x00]{1,100}\x00.{150,256}ustar`), "this seems to be a tar archive; unpack it and load its files"},
	{regexp.MustCompile(`^%PDF-`), "this seems to be a PDF document, not RDF"},
	{regexp.MustCompile(`^\$HDT`), "this seems to be an HDT file, which is not supported; convert it to N-Triples"},
	{regexp.MustCompile(`^\s*(?:Prefix: \S*: <|Ontology: <)`),
		"this seems to be OWL in Manchester syntax, not RDF; save it as RDF/XML or Turtle"},
	{regexp.MustCompile(`(?s)^` + xmlProlog + `(?:<!DOCTYPE Ontology|<Ontology\s[^>]*ontologyIRI=)`),
		"this seems to be OWL/XML, not RDF; save it as RDF/XML or Turtle"},
	{regexp.MustCompile(`(?is)^` + xmlProlog + `<trix\s+xmlns`), "this seems to be TriX, which is not supported"},
	{regexp.MustCompile(`(?s)^` + xmlProlog + `<sparql\s+xmlns`), "this seems to be a SPARQL result, not RDF"},
}

// unmask returns an error that says what a document seems to be, if its head
// shows that it is not RDF.
func unmask(head []byte) error {
	head = head[:min(len(head), 2<<10)]
	for _, impostor := range impostors {
		if impostor.start.Match(head) {
			return errs.Invalid(errors.New(impostor.message))
		}
	}
	return nil
}

var (
	xmlStart = regexp.MustCompile(`^\s*(?:<\?[^<>]*\?>\s*)*<(?:\?[^\s<>/]+\s|!--|rdf:RDF>|!DOCTYPE\s|[^\s<>"'=/]+\s+[^\s<>"'=/]+\s*=\s*["'])`)
	// JSON, or what people take for it: with comments, or with single quotes.
	jsonStart    = regexp.MustCompile(`^\s*(?:\{\s*["']|\[\s*[{["]|\[\s*\]\s*$)`)
	ofnStart     = regexp.MustCompile(`^` + turtleGap + `(?:Prefix|Ontology)\s*\(`)
	commentStart = regexp.MustCompile(`^\s*/[/*]`)
	// After any comments: nothing, a directive, or a subject and the start of a verb.
	turtleStart = regexp.MustCompile(`^` + turtleGap + `(?:#[^\r\n]*$|$|@|(?i:prefix|base|graph)[\s<]|(?i:version)\s*["']|<<|\(|\{` + turtleGap + `[<_]|` +
		`(?:<[^<>]*>|[^\s<>"'{}[\]#]*:[^\s<]*|\[` + turtleGap + `\]?)` + turtleGap + `(?:<[^\s<>]*>|a[\s<]|[^\s<>"'{}[\]#]*:|\{))`)
	lineStart = regexp.MustCompile(`^` + turtleGap + `(?:<[^>]*>|_:\S+)[ \t]*<[^>]*>[ \t]*["<_][^\r\n]*\.[ \t]*(?:#[^\r\n]*)?(?:[\r\n]|$)`)
)

// detect returns the format of a document from what its name suggests and from
// its head. The head wins where it is plainly in another syntax; a broken file
// gets the error of the format that it is named for. The result is empty for
// text that may be in any of the Turtle family.
func detect(named Format, head []byte) Format {
	switch {
	case xmlStart.Match(head):
		return RDFXML
	case ofnStart.Match(head):
		return OFN
	case jsonStart.Match(head), named == "" && commentStart.Match(head):
		return JSONLD
	case (named == RDFXML || named == JSONLD) && len(bytes.TrimSpace(head)) > 0 && turtleStart.Match(head):
		return ""
	}
	return named
}
