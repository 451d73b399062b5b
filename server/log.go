package server

import (
	"cmp"
	"log/slog"
	"net/http"
	"time"
)

// record counts and logs an exchange that has ended, with err if it failed. The log
// never has a URL's query or a header, where a client may have put secrets.
func (x *exchange) record(err error) {
	took, status := time.Since(x.start), cmp.Or(x.reply.status, http.StatusOK)
	if err != nil {
		status = statusOf(err) // even if 200 had been sent
	}
	if x.cancel != nil {
		x.cancel(nil)
	}
	x.Monitor.end(x.id, requestKind{x.operation, status}, x.reply.sent, took)
	slow := x.id != 0 && x.SlowQuery > 0 && took >= x.SlowQuery
	if !slow && !x.LogRequests {
		return
	}
	fields := []slog.Attr{
		slog.String("operation", x.operation), slog.String("method", x.r.Method), slog.String("path", excerpt(x.r.URL.Path)),
		slog.String("client", x.r.RemoteAddr), slog.Int("status", status), slog.Int64("bytes", x.reply.sent),
		slog.Float64("seconds", took.Round(time.Microsecond).Seconds()),
	}
	if x.id != 0 {
		fields = append(fields, slog.Int64("id", x.id))
	}
	if err != nil {
		fields = append(fields, slog.String("error", excerpt(err.Error())))
	}
	if x.LogRequests {
		x.Logger.LogAttrs(x.r.Context(), slog.LevelInfo, "request", fields...)
	}
	if slow {
		x.Logger.LogAttrs(x.r.Context(), slog.LevelWarn, "slow query", append(fields, slog.String("text", excerpt(x.statement)))...)
	}
}
