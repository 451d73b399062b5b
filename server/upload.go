package server

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/rdfstore/rdfstore/internal/term/nested"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// upload serves PUT and POST on /store, in one transaction.
func (x *exchange) upload(params url.Values, t target) error {
	if x.r.Header["Content-Range"] != nil {
		return refuse(http.StatusBadRequest, "Content-Range is not supported: a part of a document would be taken for all of it")
	}
	contentType := x.r.Header.Get("Content-Type")
	mediaType, details, err := parseContentType(contentType)
	if err != nil {
		return err
	}
	var input rdfio.ReadOptions
	if mediaType != "multipart/form-data" {
		if input, err = x.readOptions(contentType, t); err != nil {
			return err
		}
	}
	asked, minted := t, rdf.Term{}
	if t.whole && !holdsGraphs(input.Format) {
		minted = rdf.IRI(strings.TrimSuffix(x.url(), "/") + "/" + strings.ToLower(rand.Text()))
		t = target{graph: x.fixedName(minted)}
	}
	err = x.spool(func(document io.Reader) error {
		return x.work(x.writes, params, func(ctx context.Context) error {
			return x.db.Write(ctx, func(tx *store.Tx) error {
				if err := x.checkConditions(ctx, tx, asked); err != nil {
					return err
				}
				if err := x.prepareGraph(tx, t.graph); err != nil {
					return err
				}
				if mediaType == "multipart/form-data" {
					parts, err := x.decoded(document, "upload size", x.MaxUpload) // a single document's is detected
					if err != nil {
						return err
					}
					return x.loadParts(ctx, tx, newParts(parts, details["boundary"]), t)
				}
				return x.load(ctx, tx, document, input, t)
			})
		})
	})
	if err == nil && !minted.IsZero() {
		x.reply.w.Header().Set("Location", x.location(minted))
	}
	return err
}

func holdsGraphs(format rdfio.Format) bool { return format == rdfio.NQuads || format == rdfio.TriG }

// prepareGraph creates the graph if it is new, and empties it for a PUT.
func (x *exchange) prepareGraph(tx *store.Tx, graph rdf.Term) error {
	if !graph.IsZero() {
		if err := tx.CreateGraph(graph); !errors.Is(err, store.ErrGraphExists) {
			x.reply.status = http.StatusCreated
			return err
		}
	}
	if x.r.Method == http.MethodPut {
		return tx.ClearGraph(graph)
	}
	return nil
}

// readOptions leaves the format to be detected if contentType says nothing.
func (x *exchange) readOptions(contentType string, t target) (rdfio.ReadOptions, error) {
	mediaType, details, err := parseContentType(contentType)
	input := rdfio.ReadOptions{Encoding: details["charset"], AllowRemote: x.AllowRemote, Version: x.r.URL.Query().Get("rdf")}
	if input.Version != "" && input.Version != "1.1" && input.Version != "1.2" {
		return input, refuse(http.StatusBadRequest, "the parameter rdf must be 1.1 or 1.2, not %.40q", input.Version)
	}
	if err == nil {
		err = checkCharset(input.Encoding)
	}
	if err != nil || mediaType == "" || mediaType == "application/octet-stream" || mediaType == "text/plain" {
		return input, err
	}
	if input.Format, err = rdfio.ParseFormat(mediaType); err != nil {
		return input, refuse(http.StatusUnsupportedMediaType, "Content-Type must name an RDF format, such as text/turtle, not %s", mediaType)
	}
	if !t.whole && holdsGraphs(input.Format) {
		return input, refuse(http.StatusUnsupportedMediaType, "%s holds several graphs: POST it to the store, naming no graph", mediaType)
	}
	return input, nil
}

func (x *exchange) load(ctx context.Context, tx *store.Tx, document io.Reader, input rdfio.ReadOptions, t target) error {
	document, err := x.unpack(document, &input)
	if err != nil {
		return err
	}
	input.Base = cmp.Or(t.graph.Value(), x.url())
	if input.Format == "" || input.Format == rdfio.JSONLD {
		return x.addTriples(ctx, tx, document, input, t.graph)
	}
	_, err = tx.Load(ctx, document, append(x.common, store.Input(input), store.Into(t.graph))...)
	return err
}

// addTriples is slower than a load, but can refuse a document that turns out to
// name other graphs than the one it was sent to.
func (x *exchange) addTriples(ctx context.Context, tx *store.Tx, document io.Reader, input rdfio.ReadOptions, graph rdf.Term) error {
	for quad, err := range rdfio.Read(ctx, document, input) {
		if err != nil {
			return err
		}
		if !quad.Graph.IsZero() {
			return refuse(http.StatusBadRequest, "the document holds several graphs: POST it to the store as TriG or N-Quads")
		}
		if err := x.countBlanks(quad); err != nil {
			return err
		}
		quad.Graph = graph
		if err := tx.Add(quad); err != nil {
			return err
		}
	}
	return nil
}

// bytesPerBlank is about what a short label takes, here and in the transaction.
const bytesPerBlank = 256

// countBlanks holds the blank nodes that the transaction remembers to the memory
// limit. Unlike those of a load, they cannot go to disk.
func (x *exchange) countBlanks(quad rdf.Quad) error {
	for _, term := range slices.AppendSeq([]rdf.Term{quad.Subject}, nested.Leaves(quad.Object)) {
		if term.Kind() != rdf.KindBlank {
			continue
		}
		if x.blanks == nil {
			x.blanks = make(map[rdf.Term]struct{})
		}
		x.blanks[term] = struct{}{}
	}
	if memory := cmp.Or(x.Memory, bulk.DefaultMemory); int64(len(x.blanks)) > memory/bytesPerBlank {
		return &store.LimitError{Limit: "blank node memory", Max: memory, Unit: "bytes"}
	}
	return nil
}

// newParts returns a reader that gives io.EOF only at the last boundary. Left to
// itself it also does so for a body that ends within the headers of a part.
func newParts(body io.Reader, boundary string) *multipart.Reader {
	return multipart.NewReader(io.MultiReader(body, strings.NewReader("\r\n"), cutShort{}), boundary)
}

type cutShort struct{}

func (cutShort) Read([]byte) (int, error) { return 0, io.ErrUnexpectedEOF }

func (x *exchange) loadParts(ctx context.Context, tx *store.Tx, parts *multipart.Reader, t target) error {
	for count := 0; ; count++ {
		part, err := parts.NextPart()
		if count > 0 && err == io.EOF { //nolint:errorlint // a wrapped EOF means that the body was cut short
			return nil
		}
		if err != nil {
			return refuse(http.StatusBadRequest, "bad multipart body: %v", err)
		}
		input, err := x.readOptions(part.Header.Get("Content-Type"), t)
		if err != nil {
			return err
		}
		input.Name = part.FileName()
		if err := x.load(ctx, tx, part, input, t); errors.Is(err, io.ErrUnexpectedEOF) {
			return refuse(http.StatusBadRequest, "bad multipart body: %v", err)
		} else if err != nil {
			return err
		}
	}
}
