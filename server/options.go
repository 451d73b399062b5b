package server

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"time"

	"github.com/rdfstore/rdfstore/internal/remote"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/store"
)

// Options says what a server allows. In each limit, zero means the default.
type Options struct {
	// AllowUpdate accepts SPARQL updates, and PUT, POST and DELETE on /store.
	AllowUpdate bool
	// Token, if set, must come with every request but those for the page and /healthz:
	// as "Authorization: Bearer ...", or as a Basic password with any user name.
	Token string
	// PublicRead asks for the token only of those who write or manage the server.
	PublicRead bool
	// TLS, if set, makes [Serve] speak HTTPS. It must have a certificate.
	TLS *tls.Config
	// BaseURL is the server's root in the names of graphs: /store/g is the graph
	// BaseURL/store/g. The default is the root at 127.0.0.1, whatever Host is asked.
	BaseURL string
	// AllowOrigins lists the other origins whose pages may read, such as
	// "https://app.example", or "*" for all. They can never write.
	AllowOrigins []string
	// AllowHosts lists the host names, besides localhost, under which the server
	// may be addressed, or "*" for all.
	AllowHosts []string
	// AllowRemote lists the URL prefixes that SERVICE, LOAD and JSON-LD contexts
	// may reach.
	AllowRemote []string

	// UnionDefaultGraph makes the default graph of queries the union of all graphs.
	UnionDefaultGraph bool
	// Functions holds extension functions by IRI, as for [store.Function].
	Functions map[string]func(args []rdf.Term) (rdf.Term, error)

	// Timeout limits the time of a request, sending and receiving included.
	// The default is 5 minutes.
	Timeout time.Duration
	// Memory limits the bytes that one request works in, as [store.Memory] does.
	Memory int64
	// MaxBody limits the bytes of a query or an update. The default is 32 MiB.
	MaxBody int64
	// MaxUpload limits the bytes of a document sent to /store, both as it
	// arrives and once it is decompressed. The default is 1 GiB.
	MaxUpload int64
	// MaxConcurrent limits how many reads run at once, and apart from them how
	// many writes. The default is 32.
	MaxConcurrent int

	// Logger, if set, receives the errors that are not the client's.
	Logger *slog.Logger
	// LogRequests also gives it each request, at the level Info.
	LogRequests bool
	// SlowQuery, if set, gives it the text of each query or update that takes this
	// long, at the level Warn.
	SlowQuery time.Duration
	// Monitor, if set, is where the server keeps its counters and running queries.
	Monitor *Monitor
}

func (o Options) withDefaults() Options {
	o.Timeout = cmp.Or(o.Timeout, 5*time.Minute)
	o.MaxBody = cmp.Or(o.MaxBody, 32<<20)
	o.MaxUpload = cmp.Or(o.MaxUpload, 1<<30)
	o.MaxConcurrent = cmp.Or(o.MaxConcurrent, 32)
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	if o.Monitor == nil {
		o.Monitor = new(Monitor)
	}
	return o
}

func (o Options) check() error {
	if o.Timeout < 0 || o.SlowQuery < 0 || o.Memory < 0 || o.MaxBody < 0 || o.MaxUpload < 0 || o.MaxConcurrent < 0 {
		return errors.New("a server's limits cannot be negative")
	}
	if strings.ContainsFunc(o.Token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return errors.New("a token must be printable ASCII with no spaces")
	}
	if o.PublicRead && o.Token == "" {
		return errors.New("public reads need a token for all else")
	}
	if u, err := url.Parse(o.BaseURL); o.BaseURL != "" &&
		(err != nil || u.Host == "" || strings.ContainsAny(o.BaseURL, "?#") || rdf.IRI(o.BaseURL).Validate() != nil) {
		return fmt.Errorf("%q is not a base URL: write it as https://data.example/rdf", o.BaseURL)
	}
	for _, origin := range o.AllowOrigins {
		if u, err := url.Parse(origin); origin != "*" && (err != nil || u.Host == "" || !strings.EqualFold(origin, u.Scheme+"://"+u.Host)) {
			return fmt.Errorf("%q is not an origin: write it as https://app.example, with no path", origin)
		}
	}
	for _, host := range o.AllowHosts {
		if host == "" || strings.ContainsAny(host, ":/") {
			return fmt.Errorf("%q is not a host name: write it as data.example, with no scheme or port", host)
		}
	}
	_, err := remote.New(o.AllowRemote)
	return err
}

// storeOptions returns what every query, update and load is given.
func (o Options) storeOptions() (options []store.Option) {
	if len(o.AllowRemote) > 0 {
		options = append(options, store.AllowRemote(o.AllowRemote...))
	}
	if o.UnionDefaultGraph {
		options = append(options, store.UnionDefaultGraph())
	}
	if o.Memory > 0 {
		options = append(options, store.Memory(o.Memory))
	}
	for iri, f := range o.Functions {
		options = append(options, store.Function(iri, f))
	}
	return options
}
