package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nusage: %s\nsee \"%s --help\"", err, cmd.UseLine(), cmd.CommandPath())
}

// arguments accepts between least and most arguments.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError(cmd, errors.New("an argument is missing"))
		case len(args) > most:
			return usageError(cmd, fmt.Errorf("unexpected argument %q", args[most]))
		}
		return nil
	}
}

// size is a flag's number of bytes. Zero stands for the default.
type size int64

func (s *size) Set(text string) error {
	n, err := humanize.ParseBytes(text)
	if err != nil || n == 0 || n > math.MaxInt64/2 {
		return errors.New("expected a size such as 512MiB or 2GiB")
	}
	*s = size(n)
	return nil
}

func (s *size) String() string {
	if *s == 0 {
		return ""
	}
	return humanize.IBytes(uint64(*s))
}

func (*size) Type() string { return "SIZE" }

// duration is a flag's span of time, which cannot be negative.
type duration time.Duration

func (d *duration) Set(text string) error {
	parsed, err := time.ParseDuration(text)
	if err != nil || parsed < 0 {
		return errors.New("expected a duration such as 500ms, 30s or 5m")
	}
	*d = duration(parsed)
	return nil
}

func (d *duration) String() string {
	if *d == 0 {
		return ""
	}
	return time.Duration(*d).String()
}

func (*duration) Type() string { return "DURATION" }

// limit returns a context that ends after d, unless d is zero.
func (d duration) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if d == 0 {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, time.Duration(d))
}

// pairs is a repeatable flag of the form NAME=VALUE.
type pairs map[string]string

func (p *pairs) Set(text string) error {
	name, value, ok := strings.Cut(text, "=")
	if !ok {
		return errors.New(`expected a name, "=" and a value`)
	}
	if _, repeated := (*p)[name]; repeated {
		return fmt.Errorf("%q is given twice", name)
	}
	if *p == nil {
		*p = pairs{}
	}
	(*p)[name] = value
	return nil
}

func (*pairs) String() string { return "" }
func (*pairs) Type() string   { return "NAME=VALUE" }

// iriFlag is a flag's absolute IRI, with or without angle brackets.
type iriFlag struct{ term rdf.Term }

func (f *iriFlag) Set(text string) error {
	f.term = rdf.IRI(strings.TrimSuffix(strings.TrimPrefix(text, "<"), ">"))
	return f.term.Validate()
}

func (f *iriFlag) String() string { return f.term.Value() }
func (*iriFlag) Type() string     { return "IRI" }

// regimeFlags are --entailment and --datatype.
type regimeFlags struct {
	regime    store.Regime
	datatypes []string
}

func (f *regimeFlags) register(cmd *cobra.Command, usage string) {
	f.regime = store.Simple
	cmd.Flags().Func("entailment", usage, func(name string) (err error) {
		f.regime, err = store.ParseRegime(name)
		return err
	})
	cmd.Flags().StringArrayVar(&f.datatypes, "datatype", nil, "recognise the datatype `IRI`; repeatable")
}
