package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// A file in a workload's parameters folder is a SELECT query. Its comments name
// the queries that it serves, and the constant in them that each column replaces.
var (
	servesLine   = regexp.MustCompile(`(?m)^# Parameters of (.+)$`)
	replacesLine = regexp.MustCompile(`(?m)^# \?(\w+) replaces (\S+)\s*$`)
)

// withFreshParameters returns, for each query that has parameters, one with up to
// n different instances.
func (s *suite) withFreshParameters(ctx context.Context, queries []query, n int) ([]query, error) {
	var files []string
	for _, folder := range s.folders {
		entries, _ := os.ReadDir(filepath.Join(folder, "parameters")) // most workloads have none
		for _, entry := range entries {
			files = append(files, filepath.Join(folder, "parameters", entry.Name()))
		}
	}
	if len(files) == 0 || n == 0 {
		return nil, nil
	}
	db, err := store.Open(s.storeDir(), store.ReadOnly())
	if err != nil {
		return nil, err
	}
	defer db.Close()
	var renewed []query
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		more, err := instantiate(ctx, db, string(text), queries, n)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		renewed = append(renewed, more...)
	}
	sortQueries(renewed)
	return renewed, nil
}

func instantiate(ctx context.Context, db *store.DB, parameters string, queries []query, n int) ([]query, error) {
	serves := servesLine.FindStringSubmatch(parameters)
	if serves == nil {
		return nil, fmt.Errorf("no line matches %v", servesLine)
	}
	draws, err := readReplacements(ctx, db, parameters)
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(1, 1))
	var renewed []query
	for _, q := range queries {
		if !slices.Contains(strings.Fields(serves[1]), q.name) {
			continue
		}
		var instances []string
		for _, i := range random.Perm(len(draws)) {
			if len(instances) == n {
				break
			}
			if text := strings.NewReplacer(draws[i]...).Replace(q.text); text != q.text && !slices.Contains(instances, text) {
				instances = append(instances, text)
			}
		}
		if instances == nil {
			return nil, fmt.Errorf("it gives %s no new parameters", q.name)
		}
		renewed = append(renewed, query{name: q.name, instances: instances})
	}
	return renewed, nil
}

// readReplacements returns each row as pairs of an old text and a new one, in an
// order that does not depend on the plan.
func readReplacements(ctx context.Context, db *store.DB, parameters string) ([][]string, error) {
	rows, err := db.Query(ctx, parameters)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	replaces := replacesLine.FindAllStringSubmatch(parameters, -1)
	var draws [][]string
	for rows.Next() {
		var pairs []string
		for _, match := range replaces {
			value := rows.Get(match[1])
			if value.Kind() != rdf.KindIRI && value.Kind() != rdf.KindLiteral {
				return nil, fmt.Errorf("?%s is neither an IRI nor a literal", match[1])
			}
			pairs = append(pairs, match[2], value.String())
		}
		draws = append(draws, pairs)
	}
	slices.SortFunc(draws, slices.Compare)
	return draws, rows.Err()
}
