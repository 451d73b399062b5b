package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// The groups of queries, in the order of the reports.
const (
	basic     = "basic"
	fresh     = "basic, fresh parameters"
	analytic  = "analytic"
	further   = "further"
	public    = "public"
	reasoning = "reasoning"
)

var groups = []string{basic, fresh, analytic, further, public, reasoning}

type query struct {
	name, text string
	expected   map[store.Regime]answer // a digest may be missing
	instances  []string                // with fresh parameters, to be run once each in place of text
}

// group is told by the first letter of the query's name.
func (q query) group() string {
	if q.instances != nil {
		return fresh
	}
	switch q.name[0] {
	case 'A':
		return analytic
	case 'X':
		return further
	case 'P':
		return public
	case 'R':
		return reasoning
	}
	return basic
}

func inGroup(queries []query, group string) []query {
	return slices.DeleteFunc(slices.Clone(queries), func(q query) bool { return q.group() != group })
}

// check compares got with what is expected under the regime, if anything is.
func (q query) check(regime store.Regime, got answer) error {
	want, ok := q.expected[regime]
	if ok && (got.rows != want.rows || want.digest != "" && got.digest != want.digest) {
		return fmt.Errorf("%s: wrong answer: %v, not %v", q.name, got, want)
	}
	return nil
}

// evidence says what check compares.
func (q query) evidence(regime store.Regime) string {
	switch want, ok := q.expected[regime]; {
	case !ok:
		return "-"
	case want.digest == "":
		return "count"
	}
	return "digest"
}

// readQueries reads queries/*.rq and, if there is one, expected.tsv.
func readQueries(folder fs.FS) ([]query, error) {
	expected, err := readExpected(folder)
	if err != nil {
		return nil, fmt.Errorf("expected.tsv: %w", err)
	}
	files, err := fs.Glob(folder, "queries/?*.rq")
	if err != nil {
		return nil, err
	}
	var queries []query
	for _, file := range files {
		text, err := fs.ReadFile(folder, file)
		if err != nil {
			return nil, err
		}
		name := strings.TrimSuffix(path.Base(file), ".rq")
		queries = append(queries, query{name: name, text: string(text), expected: expected[name]})
	}
	return queries, nil
}

func sortQueries(queries []query) {
	slices.SortFunc(queries, func(a, b query) int {
		return cmp.Or(slices.Index(groups, a.group())-slices.Index(groups, b.group()), strings.Compare(a.name, b.name))
	})
}

// readExpected reads a table whose first column names the query. The columns
// "rows" and "digest" are about simple entailment, one named for a regime holds
// the row counts under it, and any other is ignored. A digest of "-" is none.
func readExpected(folder fs.FS) (map[string]map[store.Regime]answer, error) {
	text, err := fs.ReadFile(folder, "expected.tsv")
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	columns := strings.Fields(lines[0])
	expected := map[string]map[store.Regime]answer{}
	for _, line := range lines[1:] {
		cells := strings.Fields(line)
		if len(cells) != len(columns) {
			return nil, fmt.Errorf("%q does not have %d columns", line, len(columns))
		}
		if expected[cells[0]], err = parseExpected(columns, cells); err != nil {
			return nil, err
		}
	}
	return expected, nil
}

func parseExpected(columns, cells []string) (map[store.Regime]answer, error) {
	answers := map[store.Regime]answer{}
	for i, column := range columns {
		regime, err := store.ParseRegime(column)
		if column == "rows" {
			regime = store.Simple
		} else if err != nil {
			continue
		}
		var a answer
		if a.rows, err = strconv.Atoi(cells[i]); err != nil {
			return nil, err
		}
		if at := slices.Index(columns, "digest"); at >= 0 && regime == store.Simple {
			a.digest = strings.TrimPrefix(cells[at], "-")
		}
		answers[regime] = a
	}
	return answers, nil
}

// dataFiles lists the RDF files in a workload folder.
func dataFiles(folder string) ([]string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, entry := range entries {
		extension := filepath.Ext(strings.TrimSuffix(entry.Name(), ".zst"))
		if _, err := rdfio.ParseFormat(extension); err == nil && extension != "" && !entry.IsDir() {
			files = append(files, filepath.Join(folder, entry.Name()))
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s holds no RDF file", folder)
	}
	return files, nil
}
