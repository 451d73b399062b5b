package keytab

import "encoding/binary"

// place names a record in an arena: a chunk number, counted from 1, above an
// offset in units of alignment.
type place uint32

const (
	nowhere place = 0

	alignment  = 8
	headerSize = 8 // the key's index and its length
	offsetBits = 17
	chunkSize  = alignment << offsetBits
	maxChunks  = 1<<(32-offsetBits) - 1
	firstChunk = 128
)

// arena holds records in chunks that never move. Chunks grow up to chunkSize,
// and a record above a quarter of that has a chunk to itself.
type arena struct {
	chunks  [][]byte
	current []byte // the chunk being filled
	number  int    // of the current chunk
	used    int    // bytes of the current chunk
	size    int64
	spare   [][]byte // chunks of chunkSize from before the last reset
}

func (a *arena) put(key []byte, index int) place {
	need := (headerSize + len(key) + alignment - 1) &^ (alignment - 1)
	if need > chunkSize/4 {
		writeRecord(a.addChunk(need), key, index)
		return place(len(a.chunks) << offsetBits)
	}
	if a.used+need > len(a.current) {
		a.current = a.addChunk(min(chunkSize, max(firstChunk, need, 4*len(a.current))))
		a.number, a.used = len(a.chunks), 0
	}
	writeRecord(a.current[a.used:], key, index)
	at := place(a.number<<offsetBits | a.used/alignment)
	a.used += need
	return at
}

func (a *arena) addChunk(size int) []byte {
	var chunk []byte
	if last := len(a.spare) - 1; last >= 0 && size == chunkSize {
		chunk, a.spare = a.spare[last], a.spare[:last]
	} else {
		chunk = make([]byte, size)
	}
	a.chunks = append(a.chunks, chunk)
	a.size += int64(size)
	return chunk
}

func writeRecord(dst, key []byte, index int) {
	binary.LittleEndian.PutUint64(dst, uint64(len(key))<<32|uint64(index))
	copy(dst[headerSize:], key)
}

func (a *arena) record(at place) []byte {
	return a.chunks[at>>offsetBits-1][at&(1<<offsetBits-1)*alignment:]
}

func (a *arena) get(at place) (key []byte, index int) { return parseRecord(a.record(at)) }

func parseRecord(record []byte) (key []byte, index int) {
	header := binary.LittleEndian.Uint64(record)
	return record[headerSize : headerSize+header>>32], int(uint32(header))
}

// reset keeps the current chunk, and the others of full size for later.
func (a *arena) reset() {
	for i, chunk := range a.chunks {
		if len(chunk) == chunkSize && i+1 != a.number {
			a.spare = append(a.spare, chunk)
		}
	}
	clear(a.chunks)
	a.chunks = append(a.chunks[:0], a.current)
	a.number, a.used, a.size = 1, 0, int64(len(a.current))
}
