package server

import (
	"context"
	"encoding/json"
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
	send := func(ctx context.Context) error {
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
	}
	if !x.isOperator() {
		return x.work(x.reads, params, send)
	}
	// A follower cannot resume within a commit, so an operator's gets all the time it needs.
	x.reply.end = x.start.AddDate(100, 0, 0)
	if err := x.enter(x.reads); err != nil {
		return err
	}
	return send(x.ctx)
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
	defer context.AfterFunc(x.serving, cancel)()
	if err := x.db.WaitForCommit(ctx, after); ctx.Err() == nil {
		return err
	}
	return nil
}
