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
	mu    sync.Mutex
	bar   *progressbar.ProgressBar
	shown bool
	drawn time.Time // at first, when the load began
}

func (p *progress) show(state store.LoadProgress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar == nil {
		// Its clock must start with the load, or the first rates are far too high.
		p.bar = newBar(state.TotalBytes)
		p.bar.StartWithoutRender()
	}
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
