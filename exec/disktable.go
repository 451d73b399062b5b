package exec

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"io"
	"os"
	"sync"
)

// diskTable is a set of keys in temporary files, which takes the same little memory
// however many there are. A key is known by its offset in a log, where it follows
// its length. A hash table in a second file leads from a key to that offset.
type diskTable struct {
	q  *query
	mu sync.Mutex // guards the rest

	log     *os.File
	written int64
	tail    []byte // of the log, not yet written

	index  *os.File // 1<<bits buckets, picked by the high bits of a hash
	bits   uint
	bucket []byte
}

// A bucket is entries of a hash and an offset plus 1, and then zeros.
const (
	entryBytes  = 16
	bucketBytes = 64 * entryBytes
	lengthBytes = 4
)

var diskSeed = maphash.MakeSeed()

// add returns the offset of key. Unless it is to be unique, it is just appended,
// and will not be found again.
func (t *diskTable) add(key []byte, unique bool) (offset int64, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !unique {
		return t.append(key)
	}
	hash := maphash.Bytes(diskSeed, key)
	for found := false; !found && err == nil; {
		if t.index != nil {
			offset, found, err = t.addToBucket(hash, key)
		}
		if !found && err == nil {
			err = t.grow()
		}
	}
	return offset, err
}

// addToBucket finds or adds key, unless its bucket is full.
func (t *diskTable) addToBucket(hash uint64, key []byte) (offset int64, ok bool, err error) {
	start := int64(hash>>(64-t.bits)) * bucketBytes
	if _, err := t.index.ReadAt(t.bucket, start); err != nil {
		return 0, false, spillError(err)
	}
	for at := 0; at < bucketBytes; at += entryBytes {
		entry := t.bucket[at : at+entryBytes]
		switch offset = int64(binary.LittleEndian.Uint64(entry[8:])) - 1; {
		case offset < 0:
			if offset, err = t.append(key); err != nil {
				return 0, false, err
			}
			binary.LittleEndian.PutUint64(entry, hash)
			binary.LittleEndian.PutUint64(entry[8:], uint64(offset+1))
			_, err = t.index.WriteAt(entry, start+int64(at))
			return offset, true, spillError(err)
		case binary.LittleEndian.Uint64(entry) == hash:
			if held, err := t.read(offset); err != nil || bytes.Equal(held, key) {
				return offset, true, err
			}
		}
	}
	return 0, false, nil
}

// grow splits each bucket in two by the next bit of the hashes, in one pass.
func (t *diskTable) grow() error {
	file, err := t.q.createScratch()
	if err != nil {
		return err
	}
	var in io.Reader = bytes.NewReader(make([]byte, bucketBytes))
	if t.index != nil {
		in = bufio.NewReaderSize(io.NewSectionReader(t.index, 0, bucketBytes<<t.bits), 32<<10)
	}
	t.bucket = resized(t.bucket, bucketBytes)
	out, halves := bufio.NewWriterSize(file, 32<<10), make([]byte, 2*bucketBytes)
	for range 1 << t.bits {
		if t.q.halted() {
			return errStopped
		}
		if _, err := io.ReadFull(in, t.bucket); err != nil {
			return spillError(err)
		}
		clear(halves)
		ends := [2]int{0, bucketBytes}
		for at := 0; at < bucketBytes && binary.LittleEndian.Uint64(t.bucket[at+8:]) != 0; at += entryBytes {
			half := binary.LittleEndian.Uint64(t.bucket[at:]) >> (63 - t.bits) & 1
			ends[half] += copy(halves[ends[half]:], t.bucket[at:at+entryBytes])
		}
		_, _ = out.Write(halves) // Flush reports the error
	}
	if err := out.Flush(); err != nil {
		return spillError(err)
	}
	t.q.closeScratch(t.index)
	t.index, t.bits = file, t.bits+1
	return nil
}

func (t *diskTable) append(key []byte) (offset int64, err error) {
	const maxTail = 256 << 10
	offset = t.written + int64(len(t.tail))
	t.tail = append(binary.LittleEndian.AppendUint32(t.tail, uint32(len(key))), key...)
	if int64(len(t.tail)) < min(maxTail, t.q.memory.limit/16) {
		return offset, nil
	}
	if t.log == nil {
		if t.log, err = t.q.createScratch(); err != nil {
			return 0, err
		}
	}
	if _, err := t.log.WriteAt(t.tail, t.written); err != nil {
		return 0, spillError(err)
	}
	t.written, t.tail = t.written+int64(len(t.tail)), t.tail[:0]
	if cap(t.tail) > 2*maxTail {
		t.tail = nil
	}
	return offset, nil
}

// key returns a copy of the key at an offset.
func (t *diskTable) key(offset int64) ([]byte, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.read(offset)
}

func (t *diskTable) read(offset int64) ([]byte, error) {
	if offset >= t.written {
		record := t.tail[offset-t.written:]
		return bytes.Clone(record[lengthBytes:][:binary.LittleEndian.Uint32(record)]), nil
	}
	const likelyBytes = 128 // most records take one read
	record := make([]byte, min(likelyBytes, t.written-offset))
	if _, err := t.log.ReadAt(record, offset); err != nil {
		return nil, spillError(err)
	}
	length := int(binary.LittleEndian.Uint32(record))
	if lengthBytes+length <= len(record) {
		return record[lengthBytes:][:length], nil
	}
	key := make([]byte, length)
	if _, err := t.log.ReadAt(key, offset+lengthBytes); err != nil {
		return nil, spillError(err)
	}
	return key, nil
}
