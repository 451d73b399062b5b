package university

import (
	"bytes"
	"io"
	"testing"

	"github.com/rdfstore/rdfstore/rdf"
	"github.com/rdfstore/rdfstore/rdfio"
)

func generate(t *testing.T, triples int64, seed uint64) ([]byte, Census) {
	var data bytes.Buffer
	census, err := Generate(&data, triples, seed)
	if err != nil {
		t.Fatal(err)
	}
	return data.Bytes(), census
}

func TestDataIsValidAndHasNoRepeats(t *testing.T) {
	data, census := generate(t, 50_000, 1)
	distinct := map[rdf.Quad]bool{}
	for q, err := range rdfio.Read(t.Context(), bytes.NewReader(data), rdfio.ReadOptions{Format: rdfio.NTriples}) {
		if err != nil {
			t.Fatal(err)
		}
		distinct[q] = true
	}
	if n := int64(len(distinct)); n != census.Triples || n < 50_000 || n > 60_000 {
		t.Errorf("%d distinct triples, %d counted", n, census.Triples)
	}
}

func TestSmallerDataIsAPrefixOfLarger(t *testing.T) {
	small, _ := generate(t, 20_000, 1)
	large, _ := generate(t, 40_000, 1)
	other, _ := generate(t, 40_000, 2)
	if !bytes.HasPrefix(large, small) || bytes.HasPrefix(other, small) {
		t.Error("the data does not follow from the seed alone")
	}
}

func TestWorkloadOverwritesNothing(t *testing.T) {
	dir := t.TempDir()
	if _, err := WriteWorkload(dir, 1, 1); err != nil {
		t.Fatal(err)
	}
	if _, err := WriteWorkload(dir, 1, 2); err == nil {
		t.Error("a second workload replaced the first")
	}
}

func BenchmarkGenerate(b *testing.B) {
	for b.Loop() {
		if _, err := Generate(io.Discard, 100_000, 1); err != nil {
			b.Fatal(err)
		}
	}
}
