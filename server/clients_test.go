//go:build clients

package server

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// client runs a program that must not go through any proxy.
func client(t *testing.T, name string, args ...string) (string, error) {
	command := exec.CommandContext(t.Context(), name, args...)
	command.Env = append(os.Environ(), "no_proxy=*", "NO_PROXY=*")
	output, err := command.CombinedOutput()
	return string(output), err
}

func TestCurl(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true, Token: "sesame"}, "")
	file := filepath.Join(t.TempDir(), "data.ttl")
	check(t, os.WriteFile(file, []byte(`<urn:a> <urn:name> "Zoë" .`), 0o600))
	curl := func(args ...string) (string, error) {
		return client(t, "curl", append([]string{"-sS", "--fail-with-body", "--oauth2-bearer", "sesame"}, args...)...)
	}
	for _, step := range []struct {
		want string
		args []string
	}{
		{"201", []string{"-T", file, "-H", sendTurtle, "-w", "%{http_code}", s.URL + "/store?graph=urn:g"}},
		{"201", []string{"-F", "file=@" + file, "-w", "%{http_code}", s.URL + "/store?graph=urn:h"}},
		{"Zoë", []string{s.URL + "/store?graph=urn:h"}},
		{"", []string{"--data-urlencode", "update=MOVE <urn:g> TO DEFAULT", s.URL + "/sparql"}},
		{"n\r\nZoë\r\n", []string{"-G", "-H", "Accept: text/csv", "--data-urlencode", "query=SELECT ?n { ?s ?p ?n }", s.URL + "/sparql"}},
	} {
		if output, err := curl(step.args...); err != nil || !strings.Contains(output, step.want) {
			t.Errorf("curl %q: got %q, %v", step.args, output, err)
		}
	}
}

func TestCurlNoticesABrokenStream(t *testing.T) {
	s := newSite(t, Options{}, numbers(1000))
	output, err := client(t, "curl", "-sS", "--fail", "-o", os.DevNull, "-H", acceptTSV, s.URL+queryPath(endless)+"&timeout=0.5")
	if err == nil || !strings.Contains(output, "curl: (") {
		t.Errorf("got %q, %v", output, err)
	}
}

// Debian installs python3-sparqlwrapper for its own interpreter only.
func TestSPARQLWrapper(t *testing.T) {
	s := newSite(t, Options{AllowUpdate: true, Token: "sesame"}, "")
	if output, err := client(t, "/usr/bin/python3", "testdata/sparqlwrapper.py", s.URL+"/sparql", "sesame"); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
	s.wantAsk(":a :name 'Zoë'@en", true)
}
