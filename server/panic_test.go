package server

import (
	"net"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

type panickingListener struct{ net.Listener }

func (panickingListener) Accept() (net.Conn, error) { panic("boom") }

func TestListenersPanicComesBack(t *testing.T) {
	db, err := store.OpenMemory()
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	listener, err := Listen("127.0.0.1:0", Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() {
		if got := recover(); got != "boom" {
			t.Errorf("recovered %v", got)
		}
	}()
	t.Error(Serve(t.Context(), panickingListener{listener}, db, Options{}))
}
