package server

import (
	"context"
	"fmt"
	"io"
	"iter"
	"net/http"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/rdfstore/rdfstore/rdf"
)

// An entity tag is "VERSION-VARIANT". The version is a hash of the graph's triples, so
// it holds across restarts and writes to other graphs. The variant tells apart the
// ways of writing them; a write's conditions do not look at it.

// maxTaggedUnasked is how many triples a plain GET reads to make a tag before it sends any.
const maxTaggedUnasked = 1 << 20

// graphReader is a snapshot or a transaction.
type graphReader interface {
	HasGraph(context.Context, rdf.Term) (bool, error)
	Quads(context.Context, rdf.Triple, ...rdf.Term) iter.Seq2[rdf.Quad, error]
}

// versionOf returns "" for a graph of more than most triples, unless most is 0.
func versionOf(ctx context.Context, r graphReader, graph rdf.Term, most int) (string, error) {
	hash, triples := xxh3.New(), 0
	var line []byte
	for quad, err := range r.Quads(ctx, rdf.Triple{}, graph) {
		if triples++; err != nil || triples == most+1 && most > 0 {
			return "", err
		}
		line = line[:0]
		for _, term := range [...]rdf.Term{quad.Subject, quad.Predicate, quad.Object} {
			line = append(term.Append(line), ' ')
		}
		_, _ = hash.Write(line) // it cannot fail
	}
	return fmt.Sprintf("%x", hash.Sum128().Bytes()), nil
}

func (x *exchange) isConditional() bool {
	return x.r.Header["If-Match"] != nil || x.r.Header["If-None-Match"] != nil
}

// names reports whether a header of the request lists a tag that begins with start.
func (x *exchange) names(field, start string) bool {
	for tag := range strings.SplitSeq(strings.Join(x.r.Header[field], ","), ",") {
		if tag = strings.TrimSpace(tag); field == "If-None-Match" {
			tag = strings.TrimPrefix(tag, "W/")
		}
		if tag == "*" || strings.HasPrefix(tag, start) {
			return true
		}
	}
	return false
}

var errPrecondition = refuse(http.StatusPreconditionFailed, "the graph is not in the state that If-Match or If-None-Match asks for")

// checkConditions is called within a write's transaction, so that nothing can come between.
func (x *exchange) checkConditions(ctx context.Context, r graphReader, t target) error {
	if !x.isConditional() {
		return nil
	}
	if t.whole {
		return refuse(http.StatusBadRequest, "If-Match and If-None-Match apply to one graph, not to the whole store")
	}
	exists, err := r.HasGraph(ctx, t.graph)
	if err != nil {
		return err
	}
	if !exists && x.r.Method == http.MethodDelete {
		return nil // it fails by itself
	}
	version, err := versionOf(ctx, r, t.graph, 0)
	if err != nil {
		return err
	}
	holds := func(field string) bool { return exists && x.names(field, `"`+version+"-") }
	if x.r.Header["If-Match"] != nil && !holds("If-Match") || holds("If-None-Match") {
		return errPrecondition
	}
	return nil
}

// tag gives a download its ETag, and reports whether the client has that already.
func (x *exchange) tag(ctx context.Context, r graphReader, graph rdf.Term, prefixes map[string]string) (unchanged bool, _ error) {
	most := maxTaggedUnasked
	if x.isConditional() || x.r.Method == http.MethodHead {
		most = 0
	}
	version, err := versionOf(ctx, r, graph, most)
	if version == "" {
		return false, err
	}
	if x.r.Header["If-Match"] != nil && !x.names("If-Match", `"`+version+"-") {
		return false, errPrecondition
	}
	variant := xxh3.New()
	_, _ = io.WriteString(variant, fmt.Sprint(x.reply.w.Header()["Content-Type"], x.reply.mayGzip, prefixes))
	tag := fmt.Sprintf(`"%s-%08x"`, version, uint32(variant.Sum64()))
	x.reply.w.Header().Set("ETag", tag)
	return x.names("If-None-Match", tag), nil
}
