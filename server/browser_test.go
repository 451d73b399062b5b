//go:build clients

package server

import (
	"bufio"
	"cmp"
	"encoding/base64"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

type object = map[string]any

// browser is a tab of headless Chromium, driven through the DevTools protocol on
// a pair of pipes.
type browser struct {
	t       *testing.T
	in      *os.File
	out     *bufio.Reader
	lastID  int
	session string
}

func newBrowser(t *testing.T) *browser {
	theirIn, in, err := os.Pipe()
	check(t, err)
	out, theirOut, err := os.Pipe()
	check(t, err)
	profile, err := os.MkdirTemp("", "chromium") // not t.TempDir: its children may write a moment longer
	check(t, err)
	command := exec.Command(cmp.Or(os.Getenv("CHROMIUM"), "chromium"),
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--no-proxy-server", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--remote-debugging-pipe", "--window-size=1200,1010", "--user-data-dir="+profile,
		"--host-resolver-rules=MAP rebound.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
	if os.Geteuid() == 0 {
		command.Args = append(command.Args, "--no-sandbox") // it does not start as root otherwise
	}
	command.ExtraFiles = []*os.File{theirIn, theirOut}
	check(t, command.Start())
	check(t, cmp.Or(theirIn.Close(), theirOut.Close()))
	t.Cleanup(func() {
		_ = in.Close() // which makes it quit
		_, _, _ = command.Wait(), out.Close(), os.RemoveAll(profile)
	})
	b := &browser{t: t, in: in, out: bufio.NewReader(out)}
	target := b.call("Target.createTarget", object{"url": "about:blank"})["targetId"]
	b.session = b.call("Target.attachToTarget", object{"targetId": target, "flatten": true})["sessionId"].(string)
	return b
}

func (b *browser) call(method string, params object) object {
	b.t.Helper()
	b.lastID++
	request := object{"id": b.lastID, "method": method, "params": params}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	message, err := json.Marshal(request)
	check(b.t, err)
	_, err = b.in.Write(append(message, 0))
	check(b.t, err)
	for {
		message, err := b.out.ReadBytes(0)
		check(b.t, err)
		var response struct {
			ID            int
			Result, Error object
		}
		check(b.t, json.Unmarshal(message[:len(message)-1], &response))
		if response.ID != b.lastID {
			continue
		}
		if response.Error != nil || response.Result["exceptionDetails"] != nil {
			b.t.Fatalf("%s %v: %s", method, params, message)
		}
		return response.Result
	}
}

func (b *browser) eval(script string) any {
	b.t.Helper()
	return b.call("Runtime.evaluate", object{"expression": script, "awaitPromise": true, "returnByValue": true, "userGesture": true})["result"].(object)["value"]
}

func (b *browser) want(script string, want any) {
	b.t.Helper()
	if got := b.eval(script); got != want {
		b.t.Errorf("%s: got %q, want %q", script, got, want)
	}
}

func (b *browser) await(what string, done func() bool) {
	b.t.Helper()
	for tries := 0; !done(); tries++ {
		if tries == 3000 {
			b.t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func (b *browser) visit(url string) {
	b.call("Page.navigate", object{"url": url})
	b.await(url, func() bool { return b.eval(`document.readyState == "complete" && location.href`) == url })
}

// screenshot saves a picture if SCREENSHOTS names a folder.
func (b *browser) screenshot(name string) {
	if folder := os.Getenv("SCREENSHOTS"); folder != "" {
		png, err := base64.StdEncoding.DecodeString(b.call("Page.captureScreenshot", object{})["data"].(string))
		check(b.t, err)
		check(b.t, os.WriteFile(filepath.Join(folder, name+".png"), png, 0o600))
	}
}
