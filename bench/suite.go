package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/bench/internal/university"
	"github.com/rdfstore/rdfstore/store"
)

// suite is a workspace with a workload in it.
type suite struct {
	workspace
	generator generatorFlags
	also      []string
	only      string
	reload    bool

	folders []string // the workload, and those of --also
	data    []string // uncompressed
	queries []query
}

// register adds the flags, and makes cmd run the benchmark on the workload that
// its argument names, or else on the generator's.
func (s *suite) register(cmd *cobra.Command, benchmark func(context.Context) error) *cobra.Command {
	s.generator.register(cmd, 1_000_000)
	cmd.Flags().StringSliceVar(&s.data, "data", nil, "use this `file` in place of the workload's data")
	cmd.Flags().StringSliceVar(&s.also, "also", nil, "add the queries of this workload `folder`")
	cmd.Flags().StringVar(&s.only, "queries", "", "run only the queries whose names match this `regexp`")
	cmd.Flags().BoolVar(&s.reload, "reload", false, "load rdfstore again, although --work holds a loaded store")
	cmd.Args = cobra.MaximumNArgs(1)
	return s.workspace.register(cmd, func(ctx context.Context, args []string) error {
		folder, err := s.workloadFolder(args)
		if err != nil {
			return err
		}
		s.folders = append([]string{folder}, s.also...)
		if err := s.chooseQueries(); err != nil {
			return err
		}
		if err := s.prepareData(folder); err != nil {
			return err
		}
		return benchmark(ctx)
	})
}

func (s *suite) workloadFolder(args []string) (string, error) {
	if len(args) > 0 {
		return args[0], nil
	}
	name := fmt.Sprintf("university-%d-%d", s.generator.triples, s.generator.seed)
	if exists(s.path(name)) {
		return s.path(name), nil
	}
	s.say("generating %d triples", s.generator.triples)
	part, err := s.fresh(name + ".part")
	if err != nil {
		return "", err
	}
	if _, err := university.WriteWorkload(part, s.generator.triples, s.generator.seed); err != nil {
		return "", err
	}
	return s.path(name), os.Rename(part, s.path(name))
}

func (s *suite) chooseQueries() error {
	only, err := regexp.Compile(s.only)
	if err != nil {
		return fmt.Errorf("--queries: %w", err)
	}
	// A later folder's query or answer replaces an earlier one of the same name.
	queries, expected := map[string]query{}, map[string]map[store.Regime]answer{}
	for _, folder := range s.folders {
		more, err := readQueries(os.DirFS(folder))
		if err != nil {
			return fmt.Errorf("%s: %w", folder, err)
		} else if len(more) == 0 {
			return fmt.Errorf("%s holds no queries/*.rq", folder)
		}
		for _, q := range more {
			queries[q.name] = q
		}
		answers, err := readExpected(os.DirFS(folder))
		if err != nil {
			return fmt.Errorf("%s: %w", folder, err)
		}
		maps.Copy(expected, answers)
	}
	for name, q := range queries {
		if q.expected = expected[name]; only.MatchString(name) {
			s.queries = append(s.queries, q)
		}
	}
	if len(s.queries) == 0 {
		return errors.New("--queries matches no query")
	}
	sortQueries(s.queries)
	return nil
}

func (s *suite) prepareData(folder string) (err error) {
	if len(s.data) == 0 {
		if s.data, err = dataFiles(folder); err != nil {
			return err
		}
	}
	if err := s.claim(); err != nil {
		return err
	}
	for i, file := range s.data {
		if name, packed := strings.CutSuffix(filepath.Base(file), ".zst"); packed {
			s.data[i] = s.path("unpacked-" + name)
			if err := writeOnce(s.data[i], func(w io.Writer) error { return unpack(w, file) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// claim ties the workspace to the data, so that no run reuses another's store.
func (s *suite) claim() error {
	var listing string
	for _, file := range s.data {
		info, err := os.Stat(file)
		if err != nil {
			return err
		}
		listing += fmt.Sprintf("%s, %d bytes\n", info.Name(), info.Size())
	}
	if earlier, err := os.ReadFile(s.path("data.txt")); err == nil && string(earlier) != listing {
		return fmt.Errorf("%s was used for other data: give --work another folder", s.dir)
	}
	return os.WriteFile(s.path("data.txt"), []byte(listing), 0o666)
}

func unpack(w io.Writer, path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	r, err := zstd.NewReader(f)
	if err != nil {
		return err
	}
	defer r.Close()
	_, err = r.WriteTo(w)
	return err
}

// queriesWithoutRegime leaves out those that only make sense with reasoning.
func (s *suite) queriesWithoutRegime() []query {
	return slices.DeleteFunc(slices.Clone(s.queries), func(q query) bool { return q.group() == reasoning })
}
