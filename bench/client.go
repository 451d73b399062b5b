package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"time"
)

// endpoint is a SPARQL server, asked for TSV or N-Triples over one kept-alive
// connection. It does without net/http's transport, whose goroutines would add as
// much time as a short query takes.
type endpoint struct {
	address    string
	parameters string // beside the query, each with "&" before it
	readTable  func(body []byte) ([]string, error)
	limit      time.Duration // for one request

	conn    net.Conn
	reader  *bufio.Reader
	used    time.Time
	unwatch func() bool
	text    string // the query that request is for
	graph   bool   // it gives triples
	request []byte
	body    bytes.Buffer
}

func (e *endpoint) rows(ctx context.Context, text string) ([]string, time.Duration, error) {
	e.prepare(text)
	if err := e.connect(ctx); err != nil {
		return nil, 0, err
	}
	took, err := timed(func() error { return e.fetch(ctx, text) })
	if err != nil {
		return nil, 0, err
	}
	var lines []string
	if e.graph {
		lines, err = readGraph(ctx, e.body.Bytes())
	} else {
		lines, err = e.readTable(e.body.Bytes())
	}
	return lines, took, err
}

func (e *endpoint) drain(ctx context.Context, text string) (int, error) {
	err := e.fetch(ctx, text)
	return e.body.Len(), err
}

// connect keeps the connection, unless it has been idle so long that the server
// may have dropped it.
func (e *endpoint) connect(ctx context.Context) error {
	if e.conn != nil && time.Since(e.used) < 2*time.Second {
		return nil
	}
	e.close()
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", e.address)
	if err != nil {
		return err
	}
	e.conn, e.reader, e.used = conn, bufio.NewReaderSize(conn, 256<<10), time.Now()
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

func (e *endpoint) prepare(text string) {
	if text == e.text {
		return
	}
	accept := "text/tab-separated-values"
	if e.graph = givesGraph(text); e.graph {
		accept = "application/n-triples"
	}
	form := "query=" + url.QueryEscape(text) + e.parameters
	e.text, e.request = text, fmt.Appendf(nil, "POST /sparql HTTP/1.1\r\nHost: %s\r\nAccept: %s\r\n"+
		"Content-Type: application/x-www-form-urlencoded\r\nContent-Length: %d\r\n\r\n%s", e.address, accept, len(form), form)
}

// fetch leaves the result in e.body.
func (e *endpoint) fetch(ctx context.Context, text string) error {
	e.prepare(text)
	if err := e.connect(ctx); err != nil {
		return err
	}
	err := e.exchange()
	if e.used = time.Now(); err != nil {
		e.close()
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return tooSlow{e.limit}
	}
	return err
}

// tooSlow is the error of a query that did not end within the time limit.
type tooSlow struct{ limit time.Duration }

func (e tooSlow) Error() string { return fmt.Sprintf("no answer within %v", e.limit) }

func (e *endpoint) exchange() error {
	if err := e.conn.SetDeadline(time.Now().Add(e.limit)); err != nil {
		return err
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
