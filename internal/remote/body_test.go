package remote

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func TestStalledBody(t *testing.T) {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_ = r.ParseForm() // a server notices that a client has left only after its body is read
		if r.URL.Path == "/error" {
			w.WriteHeader(http.StatusInternalServerError)
		}
		_, _ = io.WriteString(w, "start")
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	}))
	defer site.Close()
	c := allow(t, site.URL)
	c.documentStall, c.answerStall = 50*time.Millisecond, 50*time.Millisecond
	for name, ask := range map[string]func(string) (*Response, error){
		"Get":   func(url string) (*Response, error) { return c.Get(t.Context(), url, AcceptRDF) },
		"Query": func(url string) (*Response, error) { return c.Query(t.Context(), url, "ASK {}") },
	} {
		response, err := ask(site.URL)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := io.ReadAll(response.Body); err == nil || !strings.Contains(err.Error(), "sent nothing for 50ms") {
			t.Errorf("%s: got %v", name, err)
		}
		_ = response.Body.Close()
		if _, err := ask(site.URL + "/error"); err == nil || !strings.Contains(err.Error(), "status 500") {
			t.Errorf("%s of an error page: got %v", name, err)
		}
	}
}
