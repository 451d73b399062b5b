package server

import (
	_ "embed"
	"net/http"
	"path"
	"strings"
)

var (
	//go:embed page/index.html
	pageHTML string
	//go:embed page/page.js
	pageScript string
	//go:embed page/page.css
	pageStyle string
)

var assets = map[string]struct{ contentType, text string }{
	"":         {"text/html" + utf8Suffix, pageHTML},
	"page.js":  {"text/javascript" + utf8Suffix, pageScript},
	"page.css": {"text/css" + utf8Suffix, pageStyle},
}

// pagePolicy lets the page load and reach nothing but this server, and makes the
// browser refuse to read any string as markup.
const pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// page serves the query page, which holds no data and so needs no token.
func (x *exchange) page(name string) error {
	asset, found := assets[name]
	if !found {
		return refuse(http.StatusNotFound, "not found: the routes are /, /sparql, /store and /healthz")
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
	return x.text(asset.contentType, asset.text)
}
