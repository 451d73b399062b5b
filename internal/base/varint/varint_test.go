package varint

import "testing"

func TestOnlyAWholeRecordIsDone(t *testing.T) {
	record := AppendBytes(AppendUvarints(nil, 1<<40, 7), []byte("text"))
	for size := range len(record) + 2 {
		r := Reader{Data: append(record, 0)[:size]}
		big, small, text := r.Uvarint(), r.UpTo(7), string(r.Bytes())
		if r.Done() != (size == len(record)) || r.Done() && (big != 1<<40 || small != 7 || text != "text") {
			t.Errorf("%d of %d bytes: done %v, with %d, %d, %q", size, len(record), r.Done(), big, small, text)
		}
	}
	if r := (Reader{Data: record}); r.UpTo(7) != 0 || !r.Failed {
		t.Error("a number above the limit was read")
	}
}
