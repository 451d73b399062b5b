package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/rdfstore/rdfstore/rdf"
)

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

// prefixes is pairs of names and namespaces, which may be written as in SPARQL:
// with the colon and the angle brackets.
type prefixes struct{ pairs }

func (p *prefixes) Set(text string) error {
	if name, namespace, ok := strings.Cut(text, "="); ok {
		text = strings.TrimSuffix(name, ":") + "=" + withoutBrackets(namespace)
	}
	return p.pairs.Set(text)
}

// over returns p, and those of others whose names p leaves free.
func (p *prefixes) over(others map[string]string) map[string]string {
	all := make(map[string]string)
	maps.Copy(all, others)
	maps.Copy(all, p.pairs)
	return all
}

func withoutBrackets(iri string) string {
	return strings.TrimSuffix(strings.TrimPrefix(iri, "<"), ">")
}

// iriFlag is a flag's absolute IRI, with or without angle brackets.
type iriFlag struct{ term rdf.Term }

func (f *iriFlag) Set(text string) error {
	f.term = rdf.IRI(withoutBrackets(text))
	if f.term.Validate() != nil {
		return errors.New("expected an absolute IRI, such as http://example.org/a")
	}
	return nil
}

func (f *iriFlag) String() string { return f.term.Value() }
func (*iriFlag) Type() string     { return "IRI" }

// folder is a flag's folder, which must exist. A slip would otherwise show only
// when the folder is first needed, which may be hours into a load.
type folder string

func (f *folder) Set(path string) error {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return errors.New("expected a folder that exists")
	}
	*f = folder(path)
	return nil
}

func (f *folder) String() string { return string(*f) }
func (*folder) Type() string     { return "DIR" }
