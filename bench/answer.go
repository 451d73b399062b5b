package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/results"
	"github.com/rdfstore/rdfstore/rdf"
)

// answer sums up a result, whatever the order of its rows.
type answer struct {
	rows   int
	digest string
}

func (a answer) String() string {
	if a.digest == "" {
		return fmt.Sprintf("%d rows", a.rows)
	}
	return fmt.Sprintf("%d rows with digest %s", a.rows, a.digest)
}

// digestOf takes rows of values joined by tabs. The digest is the first 16 hex
// digits of the SHA-256 of the sorted rows, each with a newline.
func digestOf(lines []string) answer {
	slices.Sort(lines)
	hash := sha256.New()
	for _, line := range lines {
		_, _ = io.WriteString(hash, line+"\n")
	}
	return answer{rows: len(lines), digest: hex.EncodeToString(hash.Sum(nil)[:8])}
}

func lineOf(row []rdf.Term) string {
	values := make([]string, len(row))
	for i, t := range row {
		values[i] = t.Value()
	}
	return strings.Join(values, "\t")
}

// digestTSV reads the W3C's TSV.
func digestTSV(body []byte) (answer, error) {
	set, err := results.ReadTSV(bytes.NewReader(body))
	if err != nil {
		return answer{}, err
	}
	lines := make([]string, len(set.Rows))
	for i, row := range set.Rows {
		lines[i] = lineOf(row)
	}
	return digestOf(lines), nil
}

// digestQuotedTSV reads Virtuoso's TSV, which is CSV with tabs.
func digestQuotedTSV(body []byte) (answer, error) {
	r := csv.NewReader(bytes.NewReader(body))
	r.Comma = '\t'
	records, err := r.ReadAll()
	if err != nil {
		return answer{}, err
	}
	var lines []string
	for _, record := range records[min(1, len(records)):] {
		lines = append(lines, strings.Join(record, "\t"))
	}
	return digestOf(lines), nil
}
