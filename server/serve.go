package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
	"github.com/rdfstore/rdfstore/store"
)

// DefaultAddr is where a server listens unless told otherwise: on loopback only.
const DefaultAddr = "127.0.0.1:7878"

const (
	headerTimeout = 10 * time.Second
	idleTimeout   = 2 * time.Minute
	shutdownGrace = 10 * time.Second
)

// Listen opens a TCP listener for [Serve] on addr, or on [DefaultAddr] if that
// is empty. It first checks the options as Serve will, so that a program can
// fail before it opens or creates a store.
func Listen(addr string, options Options) (net.Listener, error) {
	if addr == "" {
		addr = DefaultAddr
	}
	resolved, err := net.ResolveTCPAddr("tcp", addr)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(options.check(), checkExposure(resolved, options)); err != nil {
		return nil, err
	}
	return net.Listen("tcp", resolved.String())
}

func checkExposure(addr net.Addr, options Options) error {
	tcp, isTCP := addr.(*net.TCPAddr)
	if !options.AllowUpdate || options.Token != "" || isTCP && tcp.IP.IsLoopback() || addr.Network() == "unix" {
		return nil
	}
	return fmt.Errorf("refusing to accept updates from anyone who can reach %v: set a token, or listen on loopback", addr)
}

// Serve answers requests on listener, and closes it. It refuses to accept
// updates without a token unless the listener is local to the machine.
//
// When ctx ends, Serve stops accepting, gives running requests ten seconds to
// finish, cancels the rest and returns nil. It does not close db.
func Serve(ctx context.Context, listener net.Listener, db *store.DB, options Options) error {
	h, err := New(db, options)
	if err = errors.Join(err, checkExposure(listener.Addr(), options)); err != nil {
		return errors.Join(err, listener.Close())
	}
	h.(*handler).serving = ctx
	requests, cancelRequests := context.WithCancel(context.WithoutCancel(ctx))
	defer cancelRequests()
	s := &http.Server{
		Handler: h, ReadHeaderTimeout: headerTimeout, IdleTimeout: idleTimeout,
		BaseContext: func(net.Listener) context.Context { return requests },
		ErrorLog:    slog.NewLogLogger(options.withDefaults().Logger.Handler(), slog.LevelError),
	}
	serve := s.Serve
	if options.TLS != nil {
		s.TLSConfig = options.TLS.Clone()
		serve = func(l net.Listener) error {
			defer l.Close() // ServeTLS does not if it has no certificate
			return s.ServeTLS(l, "", "")
		}
	}
	failed := make(chan error, 1)
	relay, _ := parallel.NewRelay(requests) // for a panic in the caller's listener
	defer relay.Finish()
	go func() { failed <- relay.Call(func() error { return serve(listener) }) }()
	select {
	case err := <-failed:
		return errors.Join(err, s.Close())
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(requests, shutdownGrace)
	defer cancel()
	if err = s.Shutdown(grace); errors.Is(err, context.DeadlineExceeded) {
		err = s.Close()
	}
	if stopped := <-failed; !errors.Is(stopped, http.ErrServerClosed) {
		return stopped
	}
	return err
}
