package main

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/rdfstore/rdfstore/store"
)

// redrawAfter is also how long a load may take without a bar appearing at all.
const redrawAfter = 200 * time.Millisecond

// progress draws a load's progress bar on standard error.
type progress struct {
	mu      sync.Mutex
	bar     *progressbar.ProgressBar
	shown   bool
	sending bool      // the bar is that of an upload, which the load's replaces
	drawn   time.Time // at first, when the load began
}

func (p *progress) show(state store.LoadProgress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.begin(false, state.TotalBytes)
	if lastCall := state.Indexing && p.shown; !lastCall && time.Since(p.drawn) < redrawAfter {
		return
	}
	p.drawn, p.shown = time.Now(), true
	stage := "reading "
	if state.Indexing {
		stage = "indexing "
	}
	p.bar.Describe(stage + count(state.Quads, "quad"))
	_ = p.bar.Set64(state.Bytes) // the bar is decoration
}

// showSent draws how much of its files a load has sent to a server.
func (p *progress) showSent(bytes, totalBytes int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.begin(true, totalBytes); time.Since(p.drawn) >= redrawAfter {
		p.drawn, p.shown = time.Now(), true
		p.bar.Describe("sending")
		_ = p.bar.Set64(bytes)
	}
}

// begin makes the bar of a stage, whose clock must start with it, or the first rates are far too high.
func (p *progress) begin(sending bool, totalBytes int64) {
	if p.bar != nil && p.sending == sending {
		return
	}
	if p.shown {
		_ = p.bar.Clear()
	}
	p.bar, p.sending = newBar(totalBytes), sending
	p.bar.StartWithoutRender()
}

func newBar(totalBytes int64) *progressbar.ProgressBar {
	if totalBytes >= 0 {
		totalBytes++ // a full bar would draw no more, and indexing is still to come
	}
	return progressbar.NewOptions64(totalBytes,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetWidth(20),
		progressbar.OptionShowBytes(true),
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionClearOnFinish(),
	)
}

// note prints a message without tangling it with the bar.
func (p *progress) note(message string) {
	p.clear()
	note(message)
}

func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.shown {
		_ = p.bar.Clear()
	}
}
