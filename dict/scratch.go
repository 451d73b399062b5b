package dict

import (
	"io"
	"sync"
)

// Scratch is a temporary file for what a bulk write cannot keep in memory. It
// must be safe for concurrent use.
type Scratch interface {
	// Append writes data at the end, and returns where that was.
	Append(data []byte) (offset int64, err error)
	io.ReaderAt
}

// area is bytes that are either in memory or in a Scratch.
type area struct {
	memory  []byte
	scratch Scratch
	offset  int64 // in scratch
}

// extent is a part of an area.
type extent struct{ start, end int64 }

// at is read for an area in memory.
func (a *area) at(e extent) []byte { return a.memory[e.start:e.end] }

// read returns a part of a, which is valid as long as buf is. That may be nil.
func (a *area) read(e extent, buf *readBuffer) ([]byte, error) {
	if a.scratch == nil {
		return a.at(e), nil
	}
	var data []byte
	if size := int(e.end - e.start); buf != nil && size <= len(buf) {
		data = buf[:size]
	} else {
		data = make([]byte, size)
	}
	if _, err := a.scratch.ReadAt(data, a.offset+e.start); err != nil {
		return nil, err
	}
	return data, nil
}

func (a *area) moveTo(scratch Scratch) error {
	if len(a.memory) == 0 {
		return nil
	}
	offset, err := scratch.Append(a.memory)
	if err == nil {
		*a = area{scratch: scratch, offset: offset}
	}
	return err
}

// readBuffer has room for nearly any page of a run, and any block's short keys.
type readBuffer [pageRoom * recordSize]byte

var readBuffers = sync.Pool{New: func() any { return new(readBuffer) }}

// buffer returns what to pass to read, and then release: nil if a needs none.
func (a *area) buffer() *readBuffer {
	if a.scratch == nil {
		return nil
	}
	return readBuffers.Get().(*readBuffer)
}

func (b *readBuffer) release() {
	if b != nil {
		readBuffers.Put(b)
	}
}
