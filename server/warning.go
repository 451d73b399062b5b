package server

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"unicode/utf16"

	"github.com/rdfstore/rdfstore/internal/query/warn"
	"github.com/rdfstore/rdfstore/store"
)

// warningField carries one warning, as a JSON object in ASCII. Clients join
// repeated fields with commas, which then only need brackets to be a JSON array.
const warningField = "Rdfstore-Warning"

// maxWarningBytes keeps the fields within the 4 KiB that proxies commonly allow
// for all of a response's headers, and Go's client for its trailers.
const maxWarningBytes = 3000

// warn puts a warning in a header, or in a trailer if the headers have gone.
func (r *reply) warn(w store.Warning) {
	name := warningField
	if r.started {
		name = http.TrailerPrefix + name
	}
	header, size := r.w.Header(), 0
	for _, value := range header[name] {
		size += len(value)
	}
	value := warningValue(w)
	if size+len(value) > maxWarningBytes {
		if value = tooManyWarnings; size > 0 && header[name][len(header[name])-1] == value {
			return
		}
	}
	header[name] = append(header[name], value)
}

var tooManyWarnings = warningValue(store.Warning{Code: warn.CodeTooMany, Message: "there are more warnings than a response has room for"})

func warningValue(w store.Warning) string {
	var text, ascii strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(w) // two strings always encode
	for _, unit := range utf16.Encode([]rune(strings.TrimSpace(text.String()))) {
		if unit <= '~' {
			ascii.WriteByte(byte(unit))
		} else {
			fmt.Fprintf(&ascii, `\u%04x`, unit)
		}
	}
	return ascii.String()
}
