package rdfio

import (
	"fmt"
	"strings"
)

// ResultFormat is a way to write the result of a SELECT or ASK query.
type ResultFormat string

// The result formats. All but the table are W3C Recommendations, with the triple
// terms and base directions of the SPARQL 1.2 drafts.
const (
	ResultsTSV   ResultFormat = "tsv"   // terms in Turtle's syntax, between tabs
	ResultsCSV   ResultFormat = "csv"   // bare values, so kinds and datatypes are lost
	ResultsJSON  ResultFormat = "json"  // SPARQL 1.1 Query Results JSON Format
	ResultsXML   ResultFormat = "xml"   // SPARQL Query Results XML Format
	ResultsTable ResultFormat = "table" // aligned columns for people; its layout may change
)

// ParseResultFormat returns the format called tsv, csv, json, xml or table.
func ParseResultFormat(name string) (ResultFormat, error) {
	if f := ResultFormat(strings.ToLower(name)); f.MediaType() != "" {
		return f, nil
	}
	return "", fmt.Errorf("unknown result format %q: choose table, tsv, csv, json or xml", name)
}

// MediaType returns the format's media type without parameters, or "" for an
// unknown format. The text is always UTF-8.
func (f ResultFormat) MediaType() string {
	switch f {
	case ResultsTSV:
		return "text/tab-separated-values"
	case ResultsCSV:
		return "text/csv"
	case ResultsJSON:
		return "application/sparql-results+json"
	case ResultsXML:
		return "application/sparql-results+xml"
	case ResultsTable:
		return "text/plain"
	}
	return ""
}
