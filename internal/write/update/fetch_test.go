package update

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/rdfstore/rdfstore/internal/base/errs"
	"github.com/rdfstore/rdfstore/internal/query/algebra"
	"github.com/rdfstore/rdfstore/internal/query/service"
	"github.com/rdfstore/rdfstore/internal/write/bulk"
)

func TestFetchedSizeLimit(t *testing.T) {
	const statement = "<e:s> <e:p> <e:o> .\n"
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for {
			if _, err := fmt.Fprint(w, statement); err != nil || r.URL.Path != "/endless" {
				return
			}
		}
	}))
	defer site.Close()
	client, err := service.New([]string{site.URL})
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	u := new(algebra.Update)
	for _, path := range []string{"/a", "/endless", "/b", "/c"} {
		u.Operations = append(u.Operations, &algebra.Load{Source: site.URL + path, Silent: true})
	}
	fetched, err := fetch(t.Context(), u, client, bulk.Options{TempDir: t.TempDir()}, int64(2*len(statement)))
	if err != nil {
		t.Fatal(err)
	}
	defer fetched.Close()
	for i, want := range []bool{false, true, false, true} {
		err := fetched.documents[u.Operations[i].(*algebra.Load)].err
		if _, limited := errors.AsType[*errs.LimitError](err); limited != want || !want && err != nil {
			t.Errorf("operation %d: got %v", i, err)
		}
	}
}
