package main

import (
	"runtime/debug"
	"strings"
	"testing"

	"github.com/rdfstore/rdfstore/store"
)

func TestCaret(t *testing.T) {
	long := strings.Repeat("?a ?b ?c . ", 20)
	for _, c := range []struct {
		query string
		width int
		want  string
	}{
		{"ASK {\r\n\t?s ?p }\r\n", 0, "  2 |  ?s ?p }\n    |        ^"},
		{"ASK { ?s ?p '日本\x1b' ) }", 0, "  1 | ASK { ?s ?p '日本�' ) }\n    |                     ^"},
		{"ASK { ?s", 0, "  1 | ASK { ?s\n    |         ^"},
		{"ASK { " + long + ") " + long, 30, "  1 | …c . ?a ?b ?c . ) ?a ?b…\n    |                 ^"},
	} {
		if got := withCaret("error\nadvice", store.CheckQuery(c.query), c.width); got != "error\n"+c.want+"\nadvice" {
			t.Errorf("%q gives:\n%s", c.query, got)
		}
	}
}

func TestVersionGivesTheCommit(t *testing.T) {
	for want, info := range map[string]debug.BuildInfo{
		"(devel), commit not recorded":                            {},
		"v0.0.0-20260102030405-0123456789ab, commit 0123456789ab": {Main: debug.Module{Version: "v0.0.0-20260102030405-0123456789ab"}},
		"v1.2.0, commit abc with uncommitted changes": {
			Main:     debug.Module{Version: "v1.2.0"},
			Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: "abc"}, {Key: "vcs.modified", Value: "true"}},
		},
	} {
		if got := describeBuild(&info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
