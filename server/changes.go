package server

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strconv"
	"time"
)

// maxWait is how long a request may wait for a commit.
const maxWait = time.Minute

// changes serves the change feed, as one JSON object to a line.
func (x *exchange) changes() error {
	if err := x.allowMethods("GET"); err != nil {
		return err
	}
	params := url.Values{}
	if err := addParams(params, x.r.URL.RawQuery); err != nil {
		return err
	}
	after, err := strconv.ParseInt(params.Get("after"), 10, 64)
	if err != nil || after < 0 {
		return refuse(http.StatusBadRequest, "after must be the number of a commit, or 0 for all that the store holds")
	}
	if err := x.awaitCommit(params, after); err != nil {
		return err
	}
	return x.work(x.reads, params, func(ctx context.Context) error {
		x.reply.setType("application/x-ndjson")
		lines := json.NewEncoder(&x.reply)
		lines.SetEscapeHTML(false)
		for change, err := range x.db.Changes(ctx, after) {
			if err == nil {
				err = lines.Encode(change)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// awaitCommit holds no place among the reads while it waits.
func (x *exchange) awaitCommit(params url.Values, after int64) error {
	if !params.Has("wait") {
		return nil
	}
	wait, err := parseDuration(params.Get("wait"))
	if err != nil || wait < 0 {
		return refuse(http.StatusBadRequest, "wait must be a number of seconds, or a duration such as 500ms")
	}
	ctx, cancel := context.WithTimeout(x.ctx, min(wait, maxWait, x.Timeout/2))
	defer cancel()
	if err := x.db.WaitForCommit(ctx, after); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return nil
}
