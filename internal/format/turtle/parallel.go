package turtle

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"github.com/rdfstore/rdfstore/internal/base/parallel"
)

// ParseParallel parses a document of UTF-8 text on several goroutines. The
// chunks that it commits hold exactly the quads that Parse gives, in the same
// order, but for the numbers in made-up blank node labels, and it reports the
// same errors. It calls newChunk at most workers+1 times, never concurrently,
// and is done with every chunk when it returns.
func ParseParallel(ctx context.Context, r io.Reader, d Dialect, o Options, workers int, newChunk func() Chunk) error {
	return parseBlocks(ctx, r, d, o, workers, blockSize, newChunk)
}

func parseBlocks(ctx context.Context, r io.Reader, d Dialect, o Options, workers, size int, newChunk func() Chunk) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	t := &team{
		stop: stop, size: size, newChunk: newChunk,
		splitter: splitter{r: r, dialect: d}, stream: newStream(d, o), turn: make(chan struct{}),
	}
	if workers > 1 {
		// Reading and committing are serial, so one more worker than there are
		// cores keeps them all busy while some wait.
		t.spare = workers
	}
	t.guess.Store(&state{names: t.stream.state.names})
	close(t.turn)
	t.run(ctx, newChunk())
	t.running.Wait()
	if t.finished {
		return nil
	}
	return context.Cause(ctx)
}

// team is the workers of one parallel parse. Each reads a block, which includes
// decompressing it, parses it while it is in its core's cache, waits for the
// block's turn, and commits.
type team struct {
	stop    context.CancelCauseFunc
	size    int
	running sync.WaitGroup
	guess   atomic.Pointer[state] // the state after the last commit

	reading  sync.Mutex // guards the fields below
	splitter splitter
	drained  bool
	turn     chan struct{} // closed when all blocks read so far are committed
	spare    int           // workers not started yet
	newChunk func() Chunk

	// These belong to the worker whose turn it is.
	stream   *stream
	finished bool
}

// job is a block and its place in the queue.
type job struct {
	block
	err        error // from reading it
	turn, done chan struct{}
}

// run is one worker. Its failure or panic stops the others.
func (t *team) run(ctx context.Context, chunk Chunk) {
	err := errWorkerExited // unless work returns or panics
	defer func() {
		if err != nil {
			t.stop(err)
		}
	}()
	err = parallel.Protect(func() error { return t.work(ctx, chunk) })
}

var errWorkerExited = errors.New("a goroutine of the parser was ended by runtime.Goexit")

func (t *team) work(ctx context.Context, chunk Chunk) error {
	buf := buffers.Get().(*[blockSize]byte)
	defer buffers.Put(buf)
	w := worker{team: t, chunk: chunk, parser: newParser(t.stream.dialect, &t.stream.options)}
	for {
		j, ok := t.take(ctx, buf[:t.size])
		if !ok {
			return nil
		}
		if err := w.do(ctx, j); err != nil {
			return err
		}
		close(j.done)
	}
}

// take reads the next block, and starts another worker if more follows.
func (t *team) take(ctx context.Context, buf []byte) (job, bool) {
	t.reading.Lock()
	defer t.reading.Unlock()
	if t.drained {
		return job{}, false
	}
	j := job{turn: t.turn, done: make(chan struct{})}
	t.drained = true // in case reading panics
	j.block, j.err = t.splitter.next(ctx, buf)
	t.turn, t.drained = j.done, j.final || j.err != nil
	if !t.drained && t.spare > 0 {
		t.spare--
		chunk := t.newChunk()
		t.running.Go(func() { t.run(ctx, chunk) })
	}
	return j, true
}

type worker struct {
	*team
	chunk  Chunk
	parser *parser
}

// speculation is the result of parsing a block before its turn.
type speculation struct {
	in       piece
	done     progress
	problems []problem
	prefixes []*prefix
	err      error
}

func (w *worker) do(ctx context.Context, j job) error {
	var early *speculation
	if j.err == nil && j.start != anywhere {
		early = w.speculate(j.block)
	}
	select {
	case <-j.turn:
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	if j.err != nil {
		return j.err
	}
	if err := w.settle(j.block, early); err != nil {
		return err
	}
	now := w.stream.state
	w.guess.Store(&now)
	if err := w.chunk.Commit(); err != nil {
		return err
	}
	w.chunk.Reset()
	w.finished = j.final
	return nil
}

// errHalted ends a speculation at a problem that cannot be skipped. Reporting
// the problem gives the real error.
var errHalted = errors.New("halted at a syntax error")

func (w *worker) speculate(b block) *speculation {
	guess := *w.guess.Load()
	if b.start == afterBlock {
		guess = state{names: guess.names}
	}
	// Whole statements make up fewer blank nodes than they have bytes, so numbers
	// that start at the block's offset are above all those before it.
	text := w.parser.dialect.parsable(b.text, b.final)
	s := &speculation{in: piece{text: text, final: b.final, state: guess, blanks: uint64(b.offset)}}
	s.in.onPrefix = func(p *prefix) { s.prefixes = append(s.prefixes, p) }
	s.done, s.err = w.parser.parse(s.in, w.chunk, func(bad problem) error {
		s.problems = append(s.problems, bad)
		if bad.fatal || !w.parser.skipping {
			return errHalted
		}
		return nil
	})
	return s
}

// settle leaves the block's true quads in the chunk.
func (w *worker) settle(b block, early *speculation) error {
	if early == nil || len(w.stream.carry) > 0 || early.in.state != w.stream.state {
		if early != nil {
			w.chunk.Reset()
		}
		return w.stream.feed(w.parser, b.text, b.final, w.chunk)
	}
	for _, p := range early.prefixes {
		w.stream.declare(p)
	}
	for _, bad := range early.problems {
		if err := w.stream.report(early.in.text, bad); err != nil {
			return err
		}
	}
	if early.err != nil {
		return early.err
	}
	return w.stream.advance(b.text, early.done)
}
