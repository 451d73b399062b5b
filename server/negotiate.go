package server

import (
	"net/http"
	"strconv"
	"strings"

	"github.com/rdfstore/rdfstore/rdfio"
)

const (
	utf8Suffix = "; charset=utf-8"
	plainText  = "text/plain" + utf8Suffix
)

// offer is a media type that a response can have, and the format that writes it.
type offer[F any] struct {
	mediaType, contentType string
	format                 F
}

func newOffer[F any](mediaType string, format F) offer[F] {
	if strings.HasPrefix(mediaType, "text/") {
		return offer[F]{mediaType, mediaType + utf8Suffix, format}
	}
	return offer[F]{mediaType, mediaType, format}
}

func offersOf[F interface{ MediaType() string }](formats ...F) (offers []offer[F]) {
	for _, format := range formats {
		offers = append(offers, newOffer(format.MediaType(), format))
	}
	return offers
}

// What the client likes equally, the server prefers in these orders.
var (
	resultOffers = append(offersOf(rdfio.ResultsJSON, rdfio.ResultsXML, rdfio.ResultsTSV, rdfio.ResultsCSV),
		newOffer("application/json", rdfio.ResultsJSON), newOffer("application/xml", rdfio.ResultsXML))
	graphOffers = append(offersOf(rdfio.Turtle, rdfio.NTriples, rdfio.TriG, rdfio.NQuads, rdfio.RDFXML, rdfio.JSONLD),
		newOffer("text/plain", rdfio.NTriples))
	datasetOffers = offersOf(rdfio.NQuads, rdfio.TriG, rdfio.JSONLD)
)

// negotiate sets the type of the response to the offer that the client likes
// best, and returns its format.
func negotiate[F any](x *exchange, offers []offer[F]) (format F, err error) {
	accept := strings.Join(x.r.Header["Accept"], ",")
	best, bestRank := &offers[0], rank{}
	for i := range offers {
		if r := rankOf(offers[i].mediaType, accept); r.quality > bestRank.quality ||
			r.quality == bestRank.quality && r.specificity > bestRank.specificity {
			best, bestRank = &offers[i], r
		}
	}
	if bestRank.quality == 0 && accept != "" {
		var types []string
		for _, o := range offers {
			types = append(types, o.mediaType)
		}
		return format, refuse(http.StatusNotAcceptable, "this result is available as %s", strings.Join(types, ", "))
	}
	x.reply.setType(best.contentType)
	return best.format, nil
}

type rank struct {
	quality     float64
	specificity int // 1 for */*, 2 for type/*, 3 for the type itself
}

// rankOf finds the most specific range of an Accept header that covers mediaType.
func rankOf(mediaType, accept string) (best rank) {
	for item := range strings.SplitSeq(accept, ",") {
		name, params, _ := strings.Cut(item, ";")
		name = strings.ToLower(strings.TrimSpace(name))
		specificity := 0
		switch {
		case name == mediaType:
			specificity = 3
		case name == "*/*":
			specificity = 1
		case strings.HasSuffix(name, "/*") && strings.HasPrefix(mediaType, name[:len(name)-1]):
			specificity = 2
		}
		if specificity > best.specificity {
			best = rank{quality(params), specificity}
		}
	}
	return best
}

func quality(params string) float64 {
	for param := range strings.SplitSeq(params, ";") {
		if value, ok := strings.CutPrefix(strings.ToLower(strings.TrimSpace(param)), "q="); ok {
			if q, err := strconv.ParseFloat(value, 64); err == nil && q >= 0 && q <= 1 {
				return q
			}
		}
	}
	return 1
}
