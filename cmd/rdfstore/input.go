package main

import (
	"context"
	"errors"
	"iter"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

const (
	stdinPath = "-"
	stdinName = "standard input"
	// shownInvalid is how many skipped statements are shown one by one.
	shownInvalid = 5
)

// inputFlags are the flags of every command that reads RDF.
type inputFlags struct {
	sourceFlags
	format      rdfio.Format
	version     string
	skipInvalid bool
	contexts    map[string]string
	graph       iriFlag // only load and convert have this flag

	skipped  int64
	note     func(string)
	onPrefix func(name, namespace string)
}

// sourceFlags apply to RDF and to the text of a query or an update alike.
type sourceFlags struct {
	base        iriFlag
	encoding    string
	allowRemote []string
}

func (f *sourceFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(&f.base, "base", "resolve relative IRIs against this one, not the file's URL")
	flags.StringVar(&f.encoding, "encoding", "", "`NAME` of the input's encoding, such as windows-1252, if it is not UTF-8")
	flags.StringArrayVar(&f.allowRemote, "allow-remote", nil, "allow requests to URLs under `URL-PREFIX`; repeatable")
}

func (f *inputFlags) register(cmd *cobra.Command) {
	f.note, f.contexts = note, make(map[string]string)
	flags := cmd.Flags()
	flags.Func("from", "input `FORMAT`: nt, nq, ttl, trig, rdfxml, jsonld or ofn (default: found from name and content)", func(name string) (err error) {
		f.format, err = rdfio.ParseFormat(name)
		return err
	})
	flags.Func("rdf", "where the versions of RDF differ, follow `VERSION`: 1.1 or 1.2", func(version string) error {
		if f.version = version; version != "1.1" && version != "1.2" {
			return errors.New("choose 1.1 or 1.2")
		}
		return nil
	})
	f.sourceFlags.register(cmd)
	flags.BoolVar(&f.skipInvalid, "skip-invalid", false, "skip and count bad statements instead of failing")
	flags.Func("context", "read a JSON-LD context from a file, as `URL=FILE`; repeatable", f.addContext)
}

func (f *inputFlags) addContext(mapping string) error {
	cut := strings.LastIndexByte(mapping, '=') // the URL may have a query
	if cut < 0 {
		return errors.New("expected URL=FILE")
	}
	f.contexts[mapping[:cut]] = mapping[cut+1:]
	return nil
}

func (f *inputFlags) options(name string) rdfio.ReadOptions {
	options := rdfio.ReadOptions{
		Format: f.format, Name: name, Base: f.base.String(), Encoding: f.encoding, Graph: f.graph.term,
		Contexts: f.contexts, AllowRemote: f.allowRemote, OnPrefix: f.onPrefix, Version: f.version,
		OnWarning: f.warn,
	}
	if f.skipInvalid {
		options.OnInvalid = f.skip
	}
	return options
}

func (f *inputFlags) warn(message string) { f.note("warning: " + withFlags(message)) }

func (f *inputFlags) skip(err *rdfio.SyntaxError) error {
	f.noteSkipped(err.Error())
	return nil
}

func (f *inputFlags) noteSkipped(message string) {
	if f.skipped++; f.skipped <= shownInvalid {
		f.note("skipped: " + withFlags(message))
	}
}

// reportSkipped ends a command's reading.
func (f *inputFlags) reportSkipped() {
	if f.skipped > 0 {
		note("skipped " + count(f.skipped, "invalid statement"))
	}
}

// quads streams a file, a folder or standard input.
func (f *inputFlags) quads(ctx context.Context, path string) iter.Seq2[rdf.Quad, error] {
	if path == stdinPath {
		return rdfio.Read(ctx, os.Stdin, f.options(stdinName))
	}
	return rdfio.ReadFile(ctx, path, f.options(""))
}

// datasets reads each path into memory.
func (f *inputFlags) datasets(ctx context.Context, paths []string) ([]rdf.Dataset, error) {
	if _, _, err := splitStdin(paths); err != nil {
		return nil, err
	}
	datasets := make([]rdf.Dataset, len(paths))
	for i, path := range paths {
		for quad, err := range f.quads(ctx, path) {
			if err != nil {
				return nil, err
			}
			datasets[i] = append(datasets[i], quad)
		}
	}
	f.reportSkipped()
	return datasets, nil
}

// splitStdin takes "-" out of paths.
func splitStdin(paths []string) (files []string, hasStdin bool, err error) {
	files = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path == stdinPath })
	if len(paths)-len(files) > 1 {
		return nil, false, errors.New(`"-" is given twice, but standard input can be read only once`)
	}
	return files, len(files) < len(paths), nil
}
