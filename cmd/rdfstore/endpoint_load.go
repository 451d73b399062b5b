package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"mime"
	"mime/multipart"
	"net/textproto"
	"os"
	"sync/atomic"
	"time"

	"github.com/rdfstore/rdfstore/rdfio"
	"github.com/rdfstore/rdfstore/store"
)

// upload is the body of a load. The files go as they are, and the server parses them.
type upload struct {
	options  commandOptions
	files    []string
	hasStdin bool

	bar         *progress // nil unless there is a terminal
	sent, total int64     // total is -1 if it is not known
}

// load is [loadPaths] for the server's store.
func (e *endpoint) load(ctx context.Context, paths []string, input *inputFlags, memory size) (store.LoadReport, error) {
	u, err := newUpload(paths, input)
	if err != nil {
		return store.LoadReport{}, err
	}
	bar := &progress{drawn: time.Now()}
	if u.options.Memory = memory; isTerminal(os.Stderr) {
		u.bar, u.options.Progress, input.note = bar, true, bar.note
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	body, pipe := io.Pipe()
	defer body.Close()
	parts := multipart.NewWriter(pipe)
	var unread atomic.Pointer[fs.PathError]
	go func() {
		err := u.write(ctx, parts)
		if failed, ok := errors.AsType[*fs.PathError](err); ok {
			unread.Store(failed)
		}
		pipe.CloseWithError(err)
	}()
	report, err := fetch[store.LoadReport](ctx, e, remoteCall{
		name: "load", options: u.options, changes: true, upload: body, uploadType: parts.FormDataContentType(),
		onEvent: func(e event) {
			switch {
			case e.Loading != nil:
				bar.show(*e.Loading)
			case e.Warning != nil:
				input.warn(e.Warning.Message)
			case e.Skipped != "":
				input.noteSkipped(e.Skipped)
			}
		},
	})
	bar.clear()
	if failed := unread.Load(); failed != nil {
		return report, failed
	}
	if input.skipped = report.Skipped; err == nil {
		input.reportSkipped()
	}
	return report, err
}

func newUpload(paths []string, input *inputFlags) (*upload, error) {
	paths, hasStdin, err := splitStdin(paths)
	if err != nil {
		return nil, err
	}
	u := &upload{hasStdin: hasStdin, options: commandOptions{
		Format: string(input.format), Base: input.base.String(), Encoding: input.encoding, RDF: input.version,
		Graph: &input.graph.term, SkipInvalid: input.skipInvalid, Contexts: make(map[string][]byte),
	}}
	for url, path := range input.contexts {
		if u.options.Contexts[url], err = os.ReadFile(path); err != nil {
			return nil, err
		}
	}
	for _, path := range paths {
		files, err := rdfio.Files(path, input.options(""))
		if err != nil {
			return nil, err
		}
		u.files = append(u.files, files...)
	}
	known := !hasStdin
	for _, path := range u.files {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			u.options.Bytes += info.Size()
		} else {
			known = false
		}
	}
	if u.total = -1; known {
		u.total = u.options.Bytes
	}
	return u, nil
}

// write leaves out the last boundary if it fails, so that the server loads nothing.
func (u *upload) write(ctx context.Context, parts *multipart.Writer) error {
	w, err := parts.CreateFormField("options")
	if err == nil {
		err = json.NewEncoder(w).Encode(u.options)
	}
	for i := 0; i < len(u.files) && err == nil; i++ {
		err = u.writeFile(parts, u.files[i])
	}
	if u.hasStdin && err == nil {
		widenPipe(os.Stdin)
		err = u.writePart(parts, stdinName, "", openStdin(ctx))
	}
	if err != nil {
		return err
	}
	return parts.Close()
}

func (u *upload) writeFile(parts *multipart.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return u.writePart(parts, path, rdfio.FileURL(path), file)
}

func (u *upload) writePart(parts *multipart.Writer, name, url string, content io.Reader) error {
	header := textproto.MIMEHeader{}
	header.Set("Content-Disposition", mime.FormatMediaType("form-data", map[string]string{"name": "file", "filename": name}))
	if url != "" {
		header.Set("Content-Location", url)
	}
	w, err := parts.CreatePart(header)
	if err == nil {
		_, err = io.Copy(io.MultiWriter(w, u), content)
	}
	return err
}

// Write counts what has been sent.
func (u *upload) Write(p []byte) (int, error) {
	if u.sent += int64(len(p)); u.bar != nil {
		u.bar.showSent(u.sent, u.total)
	}
	return len(p), nil
}
