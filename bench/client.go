package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"time"
)

// endpoint is a SPARQL server, asked for TSV over one kept-alive connection.
// It does without net/http's transport, whose goroutines would add as much time
// as a short query takes.
type endpoint struct {
	address    string
	parameters string // beside the query, each with "&" before it
	digest     func(body []byte) (answer, error)

	conn    net.Conn
	reader  *bufio.Reader
	unwatch func() bool
	text    string // the query that request is for
	request []byte
	body    bytes.Buffer
}

func (e *endpoint) answer(ctx context.Context, text string) (answer, time.Duration, error) {
	e.close() // the server may have dropped it while idle
	took, err := timed(func() error { return e.fetch(ctx, text) })
	if err != nil {
		return answer{}, 0, err
	}
	got, err := e.digest(e.body.Bytes())
	if err == nil {
		e.close() // the digest may have taken long, too
		err = e.connect(ctx)
	}
	return got, took, err
}

func (e *endpoint) drain(ctx context.Context, text string) (int, error) {
	err := e.fetch(ctx, text)
	return e.body.Len(), err
}

func (e *endpoint) connect(ctx context.Context) error {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", e.address)
	if err != nil {
		return err
	}
	e.conn, e.reader = conn, bufio.NewReaderSize(conn, 256<<10)
	e.unwatch = context.AfterFunc(ctx, func() { conn.Close() })
	return nil
}

func (e *endpoint) close() {
	if e.conn != nil {
		e.unwatch()
		e.conn.Close()
		e.conn = nil
	}
}

// fetch leaves the result in e.body.
func (e *endpoint) fetch(ctx context.Context, text string) error {
	if e.conn == nil {
		if err := e.connect(ctx); err != nil {
			return err
		}
	}
	if text != e.text {
		form := "query=" + url.QueryEscape(text) + e.parameters
		e.text, e.request = text, fmt.Appendf(nil, "POST /sparql HTTP/1.1\r\nHost: %s\r\n"+
			"Accept: text/tab-separated-values\r\nContent-Type: application/x-www-form-urlencoded\r\n"+
			"Content-Length: %d\r\n\r\n%s", e.address, len(form), form)
	}
	if _, err := e.conn.Write(e.request); err != nil {
		return err
	}
	response, err := http.ReadResponse(e.reader, nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	e.body.Reset()
	if _, err := e.body.ReadFrom(response.Body); err != nil {
		return err
	}
	if response.Close {
		e.close()
	}
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s: %.500s", response.Status, e.body.Bytes())
	}
	return nil
}
