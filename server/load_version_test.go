package server

import (
	"io"
	"net/http"
	"testing"
)

func TestLoadTakesWhatTheFirstReleaseTook(t *testing.T) {
	source := serve(t, nil, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/turtle")
		_, _ = io.WriteString(w, `<urn:a> <urn:p> "文"@zh-classical {| <urn:q> "b"@ar--rtl |} .`)
	}))
	s := newSite(t, Options{AllowUpdate: true, AllowRemote: []string{source.URL}}, "")
	s.do("POST", "/sparql", "LOAD <"+source.URL+"/a>", sendUpdate).want(t, 204, "")
	s.wantAsk(`:a :p "文"@zh-classical {| :q "b"@ar--rtl |}`, true)
}
