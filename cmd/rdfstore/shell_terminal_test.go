//go:build clients

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// pane is a terminal in a tmux server of its own.
type pane struct {
	t      *testing.T
	socket string
}

func newPane(t *testing.T, command string) *pane {
	p := &pane{t, filepath.Join(t.TempDir(), "tmux")}
	p.tmux("-f", os.DevNull, "-u", "new-session", "-d", "-x", "100", "-y", "50", command)
	t.Cleanup(func() { p.tmux("kill-server") })
	return p
}

func (p *pane) tmux(args ...string) string {
	p.t.Helper()
	out, err := exec.Command("tmux", append([]string{"-S", p.socket}, args...)...).CombinedOutput()
	if err != nil {
		p.t.Fatalf("tmux %q: %v: %s", args, err, out)
	}
	return string(out)
}

// send types text and presses named keys, and waits until the screen ends as the pattern says.
func (p *pane) send(pattern string, keys ...string) {
	p.t.Helper()
	if len(keys) > 0 {
		p.tmux(append([]string{"send-keys"}, keys...)...)
	}
	want := regexp.MustCompile(`(?s)` + pattern + `\s*$`)
	for tries := 0; ; tries++ {
		screen := p.tmux("capture-pane", "-p")
		if want.MatchString(screen) {
			if testing.Verbose() {
				p.t.Logf("after %q:\n%s", keys, regexp.MustCompile(`\n+$`).ReplaceAllString(screen, ""))
			}
			return
		}
		if tries == 600 {
			p.t.Fatalf("after %q, the screen does not end in %s:\n%s", keys, pattern, screen)
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func TestShellOnATerminal(t *testing.T) {
	const done = `\ntime: [\d.]+.?s\nsparql>`
	shell := "RDFSTORE_HISTORY=" + filepath.Join(t.TempDir(), "history") + " rdfstore shell --data " + sample
	p := newPane(t, shell+"; echo left with $?; "+shell)
	p.send(`sparql>`)

	p.send(`sparql> SELECT`, "sel", "Tab")
	p.send(`a :Moon`, " ?moon { ?moon a :M", "Tab")
	p.send(`:orbits`, " ; ", "Enter", ":orb", "Tab")
	p.send(`:earth.*\}`, " :earth", "Enter", "}")
	p.send(`\}`, "Enter")
	p.send(`:moon\n\(1 row\)`+done, "Enter")

	// The whole statement comes back, and an earlier line of it can be changed.
	p.send(`sparql> SELECT \?moon.*\}`, "C-l", "Up")
	p.send(`:mars\n.*\}`, "Up", "C-e", "BSpace", "BSpace", "BSpace", "BSpace", "BSpace", "mars")
	p.send(`:phobos\n\(1 row\)`+done, "Down", "C-e", `\;`, "Enter")

	p.send(`added 1 quad, deleted 0`+done, `INSERT DATA { :io :motto "Zoë 木" }`, "Enter")
	p.send(`"Zoë 木"\n\(1 row\)`+done, "SELECT ?m { ?s :mot", "Tab", " ?m }", "Enter")
	p.send(`error: .*oops.*\^\nsparql>`, `ASK { oops }\;`, "Enter")

	// Ctrl-C drops a draft, or stops a query, and no more.
	p.send(`draft`, "ASK { draft")
	p.send(`\nsparql>`, "C-c")
	p.send(`> 0\) \}`, "C-l", "ASK { [] ?b ?c . [] ?e ?f . [] ?h ?i . [] ?k ?l . [] ?o ?p . [] ?r ?s FILTER(-RAND() > 0) }", "Enter")
	for tries := 0; tries < 100 && !strings.Contains(p.tmux("capture-pane", "-p"), "stopped"); tries++ {
		p.tmux("send-keys", "C-c") // one that comes before the query runs is lost
		time.Sleep(200 * time.Millisecond)
	}
	p.send(`stopped\n.*sparql>`)

	p.tmux("set-buffer", "ASK {\n}\n\nLIMIT 1")
	p.tmux("paste-buffer", "-p")
	p.send(`LIMIT 1`)
	p.send(`true`+done, `\;`, "Enter")

	p.send(`left with 0\n.*sparql>`, "C-d")
	p.send(`left with 0\n.*LIMIT 1;`, "Up")
}
