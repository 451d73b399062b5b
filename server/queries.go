package server

import (
	"context"
	"encoding/json"
	"net/http"
	"strconv"
	"strings"
)

// track lists the exchange among the running queries until it ends.
func (x *exchange) track(operation, text string) {
	x.operation, x.statement = operation, text
	x.ctx, x.cancel = context.WithCancelCause(x.ctx)
	x.id = x.Monitor.begin(Query{Operation: operation, Text: text, Client: x.r.RemoteAddr, Started: x.start}, x.cancel)
}

// queries serves /queries and /queries/ID. They show and stop other clients' work.
func (x *exchange) queries() error {
	if err := x.checkOperator(); err != nil {
		return err
	}
	_, name, _ := strings.Cut(strings.Trim(x.r.URL.Path, "/"), "/")
	if name == "" {
		if err := x.allowMethods("GET, HEAD"); err != nil {
			return err
		}
		x.reply.setType("application/json")
		return json.NewEncoder(&x.reply).Encode(x.Monitor.Running())
	}
	if err := x.allowMethods("DELETE"); err != nil {
		return err
	}
	if id, err := strconv.ParseInt(name, 10, 64); err != nil || !x.Monitor.Cancel(id) {
		return refuse(http.StatusNotFound, "no query with the ID %.40q is running", name)
	}
	x.reply.status = http.StatusNoContent
	return nil
}
