package kv

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"strconv"

	"github.com/dgraph-io/badger/v4/y"

	"github.com/rdfstore/rdfstore/internal/base/varint"
)

// A write-ahead log, in Badger's format, is a header and then entries:
//
//	flags, mark, uvarint key length, uvarint value length, uvarint 0, key and version, value, CRC-32C
//
// The entries of a transaction are followed by one that ends it. The log ends at
// the first entry that is not whole. Badger leaves the mark to its user.
const (
	logHeader   = 20 // for encryption, so all zeros
	endTxnKey   = "!badger!txn"
	markOwnSync = 1 // on the end of a transaction that was appended and synced by itself
)

// transaction is the changes of one Write or Commit.
type transaction struct {
	ops     []Op
	version uint64
	ownSync bool // it is appended and synced by itself
}

func (t transaction) appendTo(out []byte) []byte {
	for _, op := range t.ops {
		flags := byte(bitTxn)
		if op.Value == nil {
			flags |= bitDelete
		}
		out = t.appendEntry(out, flags, 0, op.Key, op.Value)
	}
	var mark byte
	if t.ownSync {
		mark = markOwnSync
	}
	var digits [20]byte
	return t.appendEntry(out, bitEndTxn, mark, []byte(endTxnKey), strconv.AppendUint(digits[:0], t.version, 10))
}

func (t transaction) appendEntry(out []byte, flags, mark byte, key, value []byte) []byte {
	start := len(out)
	out = varint.AppendUvarints(append(out, flags, mark), uint64(len(key)+8), uint64(len(value)), 0)
	out = append(binary.BigEndian.AppendUint64(append(out, key...), newest-t.version), value...)
	return binary.BigEndian.AppendUint32(out, crc32.Checksum(out[start:], castagnoli))
}

// readLog returns the whole transactions in the contents of a log, and all from the
// first entry that cannot be read.
func readLog(data []byte) (whole []transaction, tail []byte) {
	var t transaction
	for data = data[min(len(data), logHeader):]; ; {
		flags, key, value, rest := cutEntry(data)
		switch {
		case key == nil, len(t.ops) > 0 && y.ParseTs(key) != t.version:
			return whole, data
		case flags&bitEndTxn != 0:
			whole, t = append(whole, t), transaction{}
		case flags&bitDelete != 0:
			value = nil
			fallthrough
		default:
			t.ops, t.version = append(t.ops, Op{y.ParseKey(key), value}), y.ParseTs(key)
		}
		data = rest
	}
}

// spansAppends tells damage from a torn write, given the tail that readLog left. A
// crash can tear only the last append, in any order of its pages. So if the tail has
// the ends of transactions from two appends, the first of them had been synced.
// Versions up to flushed do not count, as nothing is lost with them.
func spansAppends(tail []byte, flushed uint64) bool {
	const beforeKey = 5 // bytes, in an entry that ends a transaction
	ends, ownSync := 0, false
	for at := beforeKey; at < len(tail); at++ {
		skipped := bytes.Index(tail[at:], []byte(endTxnKey))
		if skipped < 0 {
			break
		}
		at += skipped
		entry := tail[at-beforeKey:]
		if entry[0] != bitEndTxn {
			continue
		}
		if _, key, _, _ := cutEntry(entry); key != nil && y.ParseTs(key) > flushed {
			ends, ownSync = ends+1, ownSync || entry[1] == markOwnSync
		}
	}
	return ends > 1 && ownSync
}

// cutEntry returns a nil key unless data starts with a sound entry.
func cutEntry(data []byte) (flags byte, key, value, rest []byte) {
	if len(data) < 2 {
		return 0, nil, nil, nil
	}
	in := varint.Reader{Data: data[2:]}
	keySize, valueSize, _ := in.UpTo(len(data)), in.UpTo(len(data)), in.Uvarint()
	if in.Failed || keySize <= 8 || keySize+valueSize+4 > len(in.Data) {
		return 0, nil, nil, nil
	}
	end := len(data) - len(in.Data) + keySize + valueSize
	if binary.BigEndian.Uint32(data[end:]) != crc32.Checksum(data[:end], castagnoli) {
		return 0, nil, nil, nil
	}
	return data[0], in.Data[:keySize], in.Data[keySize : keySize+valueSize], data[end+4:]
}

// writeAheadLog is a log that is being appended to.
type writeAheadLog struct {
	file      *os.File
	end, size int64 // zeros lie between them
}

func createLog(dir, name string) (*writeAheadLog, error) {
	f, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	if err := SyncDir(dir); err != nil {
		f.Close()
		os.Remove(f.Name())
		return nil, err
	}
	return &writeAheadLog{file: f, end: logHeader}, nil
}

// A sync that grows the file must also write the file system's journal. So a
// small append that grows it adds this many zeros for the next ones to overwrite.
const logPadding = 64 << 10

// append adds entries, whose memory it may extend, and syncs them. After a failure
// the log must not be appended to again.
func (l *writeAheadLog) append(entries []byte) error {
	end := l.end + int64(len(entries))
	if end > l.size && len(entries) < logPadding/8 {
		entries = append(entries, make([]byte, logPadding)...)
	}
	_, err := l.file.WriteAt(entries, l.end)
	if err == nil {
		err = syncData(l.file)
	}
	if err != nil {
		_ = l.file.Truncate(l.end) // makes it less likely that a crash brings them back
		return err
	}
	l.end, l.size = end, max(l.size, l.end+int64(len(entries)))
	return nil
}
