package remote

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// ErrNotAllowed reports a URL that no allowed prefix covers.
var ErrNotAllowed = errors.New("remote access is not allowed")

// location is the part of a URL that the allow-list compares.
type location struct {
	scheme, host, port string
	segments           []string // decoded
}

var defaultPorts = map[string]string{"http": "80", "https": "443"}

func locate(u *url.URL) (location, error) {
	l := location{scheme: u.Scheme, host: strings.ToLower(u.Hostname()), port: u.Port()}
	switch {
	case defaultPorts[l.scheme] == "" || l.host == "":
		return l, errors.New("it is not an http or https URL")
	case u.User != nil:
		return l, errors.New("it holds a user name")
	case l.port == "":
		l.port = defaultPorts[l.scheme]
	}
	if climbs(u.Path) {
		return l, errors.New(`its path holds ".."`)
	}
	if path := strings.TrimPrefix(u.EscapedPath(), "/"); path != "" {
		for escaped := range strings.SplitSeq(path, "/") {
			segment, err := url.PathUnescape(escaped)
			if err != nil {
				return l, err
			}
			l.segments = append(l.segments, segment)
		}
	}
	return l, nil
}

// climbs reports whether any server might read a step to the parent folder in
// a decoded path. Some split at backslashes, some drop ";parameters", and some
// decode twice.
func climbs(path string) bool {
	path = strings.NewReplacer("%2e", ".", "%2f", "/", "%5c", "/", `\`, "/", ";", "/").Replace(strings.ToLower(path))
	return slices.Contains(strings.Split(path, "/"), "..")
}

func parsePrefix(prefix string) (location, error) {
	u, err := url.Parse(prefix)
	if err != nil {
		return location{}, err
	}
	if u.RawQuery != "" || u.Fragment != "" {
		return location{}, errors.New("it holds a query or a fragment")
	}
	l, err := locate(u)
	if last := len(l.segments) - 1; last >= 0 && l.segments[last] == "" {
		l.segments = l.segments[:last]
	}
	return l, err
}

// covers compares whole segments, so /data does not cover /database.
func (l location) covers(target location) bool {
	return l.scheme == target.scheme && l.host == target.host && l.port == target.port &&
		len(l.segments) <= len(target.segments) && slices.Equal(l.segments, target.segments[:len(l.segments)])
}

// Check returns an error that matches ErrNotAllowed unless c may fetch the URL.
func (c *Client) Check(rawURL string) error {
	u, err := url.Parse(rawURL)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNotAllowed, err)
	}
	target, err := locate(u)
	if err != nil {
		return fmt.Errorf("%w to <%s>: %w", ErrNotAllowed, u.Redacted(), err)
	}
	if c == nil || !slices.ContainsFunc(c.allowed, func(l location) bool { return l.covers(target) }) {
		return fmt.Errorf("%w to <%s>: no allowed URL prefix covers it", ErrNotAllowed, u)
	}
	return nil
}
