package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/csv"
	"encoding/hex"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/results"
	"github.com/rdfstore/rdfstore/internal/query/sparql"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

// answer sums up a result, whatever the order of its rows.
type answer struct {
	rows    int
	digest  string
	inexact bool // it has floats, so its length may vary
}

func (a answer) String() string {
	if a.digest == "" {
		return fmt.Sprintf("%d rows", a.rows)
	}
	return fmt.Sprintf("%d rows with digest %s", a.rows, a.digest)
}

// digestOf takes rows of values joined by tabs. The digest is the first 16 hex
// digits of the SHA-256 of the sorted rows, each with a newline.
func digestOf(rows []string) answer {
	lines, inexact := make([]string, len(rows)), false
	for i, row := range rows {
		lines[i] = withFloatsRounded(row)
		inexact = inexact || lines[i] != row
	}
	slices.Sort(lines)
	hash := sha256.New()
	for _, line := range lines {
		_, _ = io.WriteString(hash, line+"\n")
	}
	return answer{rows: len(lines), digest: hex.EncodeToString(hash.Sum(nil)[:8]), inexact: inexact}
}

var floatValue = regexp.MustCompile(`^-?\d\.\d+E-?\d+$`)

// withFloatsRounded keeps three digits of each value that is spelt as a computed
// float is. The last digits of a sum depend on the order of its terms.
func withFloatsRounded(line string) string {
	if !strings.Contains(line, "E") {
		return line
	}
	values := strings.Split(line, "\t")
	for i, value := range values {
		if floatValue.MatchString(value) {
			n, _ := strconv.ParseFloat(value, 64) // out of range, it is infinite
			values[i] = strconv.FormatFloat(n, 'E', 2, 64)
		}
	}
	return strings.Join(values, "\t")
}

// blankNode stands for every blank node, since labels differ from store to store.
const blankNode = "_:"

func lineOf(row []rdf.Term) string {
	values := make([]string, len(row))
	for i, t := range row {
		if values[i] = t.Value(); t.Kind() == rdf.KindBlank {
			values[i] = blankNode
		}
	}
	return strings.Join(values, "\t")
}

// readTSV reads the W3C's TSV.
func readTSV(body []byte) ([]string, error) {
	set, err := results.ReadTSV(bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	lines := make([]string, len(set.Rows))
	for i, row := range set.Rows {
		lines[i] = lineOf(row)
	}
	return lines, nil
}

// readQuotedTSV reads Virtuoso's TSV, which is CSV with tabs.
func readQuotedTSV(body []byte) ([]string, error) {
	r := csv.NewReader(bytes.NewReader(body))
	r.Comma = '\t'
	records, err := r.ReadAll()
	if err != nil {
		return nil, err
	}
	var lines []string
	for _, record := range records[min(1, len(records)):] {
		for i, value := range record {
			if strings.HasPrefix(value, "nodeID://") {
				record[i] = blankNode
			}
		}
		lines = append(lines, strings.Join(record, "\t"))
	}
	return lines, nil
}

// readGraph reads N-Triples, each triple as a row.
func readGraph(ctx context.Context, body []byte) ([]string, error) {
	var lines []string
	for q, err := range rdfio.Read(ctx, bytes.NewReader(body), rdfio.ReadOptions{Format: rdfio.NTriples}) {
		if err != nil {
			return nil, err
		}
		lines = append(lines, lineOf([]rdf.Term{q.Subject, q.Predicate, q.Object}))
	}
	return lines, nil
}

// givesGraph reports whether a query is a CONSTRUCT or a DESCRIBE.
func givesGraph(text string) bool {
	q, err := sparql.ParseQuery(text, sparql.Options{})
	return err == nil && (q.Form == algebra.Construct || q.Form == algebra.Describe)
}
