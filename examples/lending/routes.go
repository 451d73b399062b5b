package main

import (
	"encoding/json"
	"errors"
	"log"
	"math/big"
	"net/http"
	"time"

	"github.com/rdfstore/rdfstore/store"
)

var errBadBody = errors.New("a field is missing, or the body is not JSON")

func routes(lib *library) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /books", endpoint(func(r *http.Request) ([]book, error) {
		return lib.list(r.Context(), r.URL.Query()["subject"])
	}))
	mux.Handle("GET /books/{id}", endpoint(func(r *http.Request) (book, error) {
		return lib.get(r.Context(), r.PathValue("id"))
	}))
	mux.Handle("PUT /books/{id}", endpoint(func(r *http.Request) (store.UpdateReport, error) {
		var body struct {
			Title    string
			Price    json.Number
			Subjects []string
		}
		err := json.NewDecoder(r.Body).Decode(&body)
		price, ok := new(big.Rat).SetString(body.Price.String())
		if err != nil || !ok || body.Title == "" {
			return store.UpdateReport{}, errBadBody
		}
		return lib.put(r.Context(), r.PathValue("id"), body.Title, price, body.Subjects)
	}))
	mux.Handle("PUT /books/{id}/loan", endpoint(func(r *http.Request) (time.Time, error) {
		var body struct{ Reader string }
		if json.NewDecoder(r.Body).Decode(&body) != nil || body.Reader == "" {
			return time.Time{}, errBadBody
		}
		return lib.borrow(r.Context(), r.PathValue("id"), body.Reader)
	}))
	mux.Handle("DELETE /books/{id}/loan", endpoint(func(r *http.Request) (string, error) {
		return "returned", lib.giveBack(r.Context(), r.PathValue("id"))
	}))
	return http.MaxBytesHandler(mux, 1<<20)
}

// endpoint answers with what f returns, as JSON.
func endpoint[T any](f func(*http.Request) (T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		switch value, err := f(r); {
		case err == nil:
			w.Header().Set("Content-Type", "application/json")
			encoder := json.NewEncoder(w)
			encoder.SetEscapeHTML(false)
			if err := encoder.Encode(value); err != nil {
				log.Print(err)
			}
		case errors.Is(err, store.ErrNoRows):
			http.NotFound(w, r)
		case errors.Is(err, errOnLoan):
			http.Error(w, err.Error(), http.StatusConflict)
		case errors.Is(err, errBadBody), errors.Is(err, store.ErrInvalid):
			http.Error(w, err.Error(), http.StatusBadRequest)
		default:
			log.Print(err)
			http.Error(w, "the request failed", http.StatusInternalServerError)
		}
	}
}
