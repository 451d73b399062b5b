package remote

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
)

func allow(t *testing.T, prefixes ...string) *Client {
	t.Helper()
	c, err := New(prefixes)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

// Check only compares text, so this test makes no request.
func TestCheck(t *testing.T) {
	c := allow(t, "http://data.example/sets", "https://Other.example:8443/")
	for url, want := range map[string]bool{
		"http://data.example/sets":               true,
		"HTTP://DATA.example:80/sets/a.ttl?x=..": true,
		"http://data.example/%73ets/a":           true,
		"https://other.example:8443":             true,
		"https://other.example/":                 false,
		"https://data.example/sets":              false,
		"http://data.example:81/sets":            false,
		"http://data.example/sets2":              false,
		"http://data.example/sets%2Fa":           false,
		"http://data.example.test/sets":          false,
		"http://data.example@else.example/sets":  false,
		"http://user@data.example/sets":          false,
		"http://data.example/sets/../a":          false,
		"http://data.example/sets/%2E%2e/a":      false,
		"http://data.example/sets/%252e%252e/a":  false,
		"http://data.example/sets/..%5Ca":        false,
		"http://data.example/sets/..;/a":         false,
		"file:///sets":                           false,
		"://":                                    false,
	} {
		if err := c.Check(url); (err == nil) != want || err != nil && !errors.Is(err, ErrNotAllowed) {
			t.Errorf("%s: got %v", url, err)
		}
	}
	for _, prefix := range []string{"", "data.example", "file:///", "http://", "http://data.example/?a", "http://u:p@data.example/"} {
		if _, err := New([]string{prefix}); err == nil {
			t.Errorf("the prefix %q was accepted", prefix)
		}
	}
}

func TestRequests(t *testing.T) {
	var outside atomic.Int32
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch target := r.URL.Query().Get("to"); {
		case !strings.HasPrefix(r.URL.Path, "/open/"):
			outside.Add(1)
		case r.URL.Path == "/open/loop":
			http.Redirect(w, r, "/open/loop", http.StatusFound)
		case target != "":
			http.Redirect(w, r, target, http.StatusMovedPermanently)
		case r.URL.Path == "/open/echo":
			w.Header().Set("Content-Type", "Text/Turtle; charset=latin1")
			_, _ = io.WriteString(w, r.FormValue("query"))
		default:
			http.NotFound(w, r)
		}
	}))
	defer site.Close()
	c := allow(t, site.URL+"/open")

	response, err := c.Query(t.Context(), site.URL+"/open/?to=/open/echo", "ASK {}")
	if err != nil {
		t.Fatal(err)
	}
	body, err := io.ReadAll(response.Body)
	if errors.Join(err, response.Body.Close()) != nil || string(body) != "ASK {}" ||
		response.URL != site.URL+"/open/echo" || response.MediaType != "text/turtle" || response.Charset != "latin1" {
		t.Errorf("got %q, %+v, %v", body, response, err)
	}
	for path, want := range map[string]error{
		"/closed": ErrNotAllowed, "/open/?to=/closed": ErrNotAllowed, "/open/absent": ErrFailed, "/open/loop": ErrFailed,
	} {
		if _, err := c.Get(t.Context(), site.URL+path, AcceptRDF); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", path, err, want)
		}
	}
	if _, err := allow(t).Get(t.Context(), site.URL+"/closed", AcceptRDF); !errors.Is(err, ErrNotAllowed) {
		t.Errorf("with no prefixes: got %v", err)
	}
	if outside.Load() != 0 {
		t.Error("a URL outside the prefix was fetched")
	}
}

func TestAnswerSizeLimit(t *testing.T) {
	_, err := io.ReadAll(&limitedBody{ReadCloser: io.NopCloser(strings.NewReader("abcd")), max: 3})
	if _, ok := errors.AsType[*errs.LimitError](err); !ok {
		t.Errorf("got %v", err)
	}
}
