package main

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/rdfstore/rdfstore/store"
)

// progress draws a load's progress bar on standard error. Its zero value shows
// nothing until show is called.
type progress struct {
	mu  sync.Mutex
	bar *progressbar.ProgressBar
}

func (p *progress) show(state store.LoadProgress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar == nil {
		p.bar = newBar(state.TotalBytes)
	}
	// The bar is decoration, so a failure to draw it is of no account.
	if state.Indexing {
		p.bar.Describe("indexing " + count(state.Quads, "quad"))
		_ = p.bar.RenderBlank()
		return
	}
	p.bar.Describe("reading " + count(state.Quads, "quad"))
	_ = p.bar.Set64(state.Bytes)
}

func newBar(totalBytes int64) *progressbar.ProgressBar {
	if totalBytes >= 0 {
		totalBytes++ // a full bar would draw no more, and indexing is still to come
	}
	return progressbar.NewOptions64(totalBytes,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetWidth(20),
		progressbar.OptionShowBytes(true),
		progressbar.OptionThrottle(100*time.Millisecond),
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
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
