package turtle

import (
	"bytes"
	"context"
	"io"
)

// boundary is a guess at what lies between two blocks.
type boundary uint8

const (
	betweenStatements boundary = iota
	afterBlock                 // between statements, and outside TriG's braces
	anywhere
)

// block is a stretch of a document.
type block struct {
	text   []byte
	offset int64
	start  boundary
	final  bool
}

// splitter reads a document in blocks that seem to hold whole statements.
type splitter struct {
	r       io.Reader
	dialect Dialect
	tail    []byte // read, but beyond the last cut
	offset  int64
	start   boundary
}

// next fills buf and returns the block at its start.
func (s *splitter) next(ctx context.Context, buf []byte) (block, error) {
	b := block{offset: s.offset, start: s.start}
	n := copy(buf, s.tail)
	for n < len(buf) {
		if ctx.Err() != nil {
			return b, context.Cause(ctx)
		}
		read, err := s.r.Read(buf[n:])
		n += read
		if err == io.EOF {
			b.text, b.final = buf[:n], true
			return b, nil
		}
		if err != nil {
			return b, err
		}
	}
	var end int
	end, s.start = s.dialect.cut(buf)
	b.text, s.tail = buf[:end], append(s.tail[:0], buf[end:]...)
	s.offset += int64(end)
	return b, nil
}

// cut chooses where a block ends, in the second half of buf.
func (d Dialect) cut(buf []byte) (int, boundary) {
	half := len(buf) / 2
	// A cut after a closing brace needs no guess at the graph.
	if d.hasBlocks() && bytes.IndexByte(buf[half:], '}') >= 0 {
		if end := lastLineEndingIn(buf[half:], '}'); end > 0 {
			return half + end, afterBlock
		}
	}
	end := 0
	if d.byLine() {
		end = lineStart(buf[half:])
	} else {
		end = lastLineEndingIn(buf[half:], '.')
	}
	if end == 0 {
		return len(buf), anywhere
	}
	return half + end, betweenStatements
}

// lastLineEndingIn returns the index that follows the last whole line whose last
// visible character is c, or 0.
func lastLineEndingIn(text []byte, c byte) int {
	for end := lineStart(text); end > 0; {
		before := bytes.TrimRight(text[:end], " \t\r\n")
		if len(before) > 0 && before[len(before)-1] == c {
			return end
		}
		end = lineStart(before)
	}
	return 0
}
