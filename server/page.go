package server

import (
	"cmp"
	"embed"
	"net/http"
	"path"
	"strings"
)

//go:embed page
var pageFiles embed.FS

var pageTypes = map[string]string{".html": "text/html", ".js": "text/javascript", ".css": "text/css"}

// pagePolicy lets the page load and reach nothing but this server, and makes the
// browser refuse to read any string as markup.
const pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// page serves the query page, which holds no data and so needs no token.
func (x *exchange) page(name string) error {
	file := cmp.Or(name, "index.html")
	text, err := pageFiles.ReadFile("page/" + file)
	if err != nil {
		return refuse(http.StatusNotFound, "not found: queries go to /sparql, graphs are under /store, and / is the query page")
	}
	if err := x.allowMethods("GET, HEAD"); err != nil {
		return err
	}
	if prefix := x.path(); name == "" && !strings.HasSuffix(prefix, "/") {
		x.reply.w.Header().Set("Location", "./"+path.Base(prefix)+"/") // its links are relative
		x.reply.status = http.StatusTemporaryRedirect
		return nil
	}
	x.reply.w.Header().Set("Content-Security-Policy", pagePolicy)
	return x.text(pageTypes[path.Ext(file)]+utf8Suffix, string(text))
}
