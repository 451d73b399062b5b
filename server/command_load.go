package server

import (
	"context"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"strconv"

	"github.com/rdfstore/rdfstore/internal/base/tempfile"
	"github.com/rdfstore/rdfstore/internal/format/input"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

type loadOptions struct {
	commandLimits
	Format      rdfio.Format      `json:"format"`
	Base        string            `json:"base"`
	Encoding    string            `json:"encoding"`
	RDF         string            `json:"rdf"`
	Graph       rdf.Term          `json:"graph"`
	SkipInvalid bool              `json:"skip_invalid"`
	Contexts    map[string][]byte `json:"contexts"` // the content of each, by URL
	Bytes       int64             `json:"bytes"`    // at least so many will follow, so too many are refused at once
	Progress    bool              `json:"progress"`
}

// maxSkippedEvents is how many invalid statements are told of one by one.
const maxSkippedEvents = 100

// load takes multipart/form-data: a part named "options" if there are any, and then
// the files. They wait on disk until all are there, so that a slow sender never
// holds the store's one writer.
func (c *call) load() error {
	mediaType, details, err := parseContentType(c.r.Header.Get("Content-Type"))
	if err != nil || mediaType != "multipart/form-data" {
		return refuse(http.StatusUnsupportedMediaType, "Content-Type must be multipart/form-data")
	}
	if err := c.enterLong(); err != nil {
		return err
	}
	spool, err := tempfile.Create("")
	if err != nil {
		return err
	}
	defer func() { _ = spool.Close() }() // it is only read by then
	source := &body{x: c.exchange, name: "upload size", max: c.MaxUpload}
	o, files, err := c.receive(newParts(source, details["boundary"]), spool)
	if err == nil {
		_, err = io.Copy(io.Discard, source) // only at its end does net/http watch for the client to leave
	}
	if err != nil {
		return err
	}
	return c.loadFiles(files, o)
}

func (c *call) receive(parts *multipart.Reader, spool *os.File) (o loadOptions, files []input.SentFile, _ error) {
	for offset, first := int64(0), true; ; first = false {
		part, err := parts.NextRawPart()
		switch {
		case err == io.EOF && len(files) > 0: //nolint:errorlint // a wrapped EOF means that the body was cut short
			return o, files, nil
		case err != nil:
			return o, nil, badParts(err)
		case part.FormName() == "options" && !first:
			return o, nil, refuse(http.StatusBadRequest, "the options must be the first part")
		case part.FormName() == "options":
			if o, err = c.readLoadOptions(part); err != nil {
				return o, nil, err
			}
			continue
		}
		size, err := io.Copy(spool, part)
		if err != nil {
			return o, nil, badParts(err)
		}
		file := input.SentFile{URL: part.Header.Get("Content-Location"), Content: io.NewSectionReader(spool, offset, size)}
		if err := (input.Options{Base: file.URL}).Check(); err != nil {
			return o, nil, refuse(http.StatusBadRequest, "bad Content-Location: %v", err)
		}
		// The name is for messages and hints at the format. Part.FileName would drop its folder.
		_, disposition, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
		file.Name = disposition["filename"]
		files, offset = append(files, file), offset+size
	}
}

// badParts blames the client for err, unless it has a status or is the spool's.
func badParts(err error) error {
	if r, ok := errors.AsType[*refusal](err); ok {
		return r
	}
	if is[*os.PathError](err) {
		return err
	}
	return refuse(http.StatusBadRequest, "bad multipart body: %v", err)
}

func (c *call) readLoadOptions(part io.Reader) (loadOptions, error) {
	text, err := io.ReadAll(io.LimitReader(part, c.MaxBody))
	if err != nil {
		return loadOptions{}, badParts(err)
	}
	if int64(len(text)) == c.MaxBody {
		return loadOptions{}, refuse(http.StatusRequestEntityTooLarge, "request size limit of %d bytes exceeded", c.MaxBody)
	}
	o, err := parseOptions[loadOptions](text)
	if err == nil && o.Bytes > c.MaxUpload {
		err = refuse(http.StatusRequestEntityTooLarge, "upload size limit of %d bytes exceeded", c.MaxUpload)
	}
	if err == nil {
		_, err = c.limited(o.commandLimits, bulk.DefaultMemory) // before the files, not after
	}
	return o, err
}

func (c *call) loadFiles(files []input.SentFile, o loadOptions) error {
	options, err := c.limited(o.commandLimits, bulk.DefaultMemory)
	if err != nil {
		return err
	}
	reading := c.readingFor(o)
	if len(o.Contexts) > 0 {
		dir, err := os.MkdirTemp("", "rdfstore-contexts-")
		if err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(dir) }() // the load does not depend on it
		if reading.Contexts, err = writeContexts(dir, o.Contexts); err != nil {
			return err
		}
	}
	if options = append(options, store.Input(reading), store.Into(o.Graph)); o.Progress {
		options = append(options, store.Progress(c.loadProgress))
	}
	bundle := &input.Bundle{Files: files, Expansion: func(r io.Reader) io.Reader { return c.meterUpload(r) }}
	return c.writeLong(func(ctx context.Context) error {
		report, err := c.db.Load(ctx, bundle, options...)
		if err != nil {
			return err
		}
		return result(c, map[string]int64{"documents": int64(report.Documents), "read": report.Read, "added": report.Added, "skipped": report.Skipped})
	})
}

func (c *call) readingFor(o loadOptions) rdfio.ReadOptions {
	reading := rdfio.ReadOptions{
		Format: o.Format, Base: o.Base, Encoding: o.Encoding, Version: o.RDF,
		OnWarning: func(message string) { c.warn(store.Warning{Code: "document", Message: message}) },
	}
	if skipped := 0; o.SkipInvalid {
		reading.OnInvalid = func(invalid *store.SyntaxError) error {
			if skipped++; skipped <= maxSkippedEvents {
				c.tell(event{Skipped: invalid.Error()})
			}
			return nil
		}
	}
	return reading
}

func (c *call) loadProgress(p store.LoadProgress) {
	gap := progressGap
	if p.Indexing { // which is told only once
		gap = 0
	}
	c.progress(event{Loading: &p}, gap)
}

// writeContexts puts JSON-LD contexts where the parser reads them: in files.
func writeContexts(dir string, contexts map[string][]byte) (map[string]string, error) {
	paths := make(map[string]string)
	for url, content := range contexts {
		path := filepath.Join(dir, strconv.Itoa(len(paths)))
		if err := os.WriteFile(path, content, 0o600); err != nil {
			return nil, err
		}
		paths[url] = path
	}
	return paths, nil
}
