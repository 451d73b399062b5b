package kv

import (
	"slices"
	"time"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
)

// flushThrough turns the frozen memtables up to m into tables, unless that is done.
func (b *Badger) flushThrough(m *memtable) error {
	b.rewriteMu.Lock()
	defer b.rewriteMu.Unlock()
	for {
		_, frozen, _ := b.parts()
		if !slices.Contains(frozen, m) {
			return nil
		}
		if err := b.rewrite(&rewriting{memtable: frozen[0]}); err != nil {
			return b.note(err)
		}
	}
}

func (b *Badger) flushFrozen() error {
	if _, frozen, _ := b.parts(); len(frozen) > 0 {
		return b.flushThrough(frozen[len(frozen)-1])
	}
	return nil
}

func (b *Badger) flushAll() error {
	b.writeMu.Lock()
	b.freeze()
	b.writeMu.Unlock()
	return b.flushFrozen()
}

func (b *Badger) wakeWorker() {
	select {
	case b.wake <- struct{}{}:
	default:
	}
}

// work flushes and reclaims in the background until the store closes. After a
// failure it tries again, less and less often. Meanwhile a writer that needs a
// flush makes its own attempt, and so gets the error or finds that it has gone.
func (b *Badger) work() {
	const firstPause, longestPause = 100 * time.Millisecond, 10 * time.Second
	for pause := firstPause; ; {
		select {
		case <-b.wake:
		case <-b.closing:
			return
		}
		var read int64
		err := parallel.Protect(func() (err error) {
			if err = b.flushFrozen(); err == nil {
				read, err = b.step(whileOpen.choose)
			}
			return err
		})
		if err == nil {
			pause = firstPause
		} else {
			b.logger.Warn("cannot write tables; will try again", "store", b.dir, "error", err)
			select {
			case <-time.After(pause):
			case <-b.closing:
				return
			}
			pause = min(2*pause, longestPause)
		}
		if err != nil || read > 0 {
			b.wakeWorker()
		}
	}
}
