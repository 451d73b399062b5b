package iri

import (
	"errors"
	"math/rand/v2"
	"net/url"
	"strings"
	"testing"
)

func TestResolve(t *testing.T) {
	for _, c := range [][3]string{
		{"http://h/a/b?q#f", "", "http://h/a/b?q"},
		{"http://h/a/b?q", "#", "http://h/a/b?q#"},
		{"http://h/a/b?q", "?", "http://h/a/b?"},
		{"http://h/a/b", "é/../ü?x/../y", "http://h/a/ü?x/../y"},
		{"http://h/a/b", "//other/./x", "http://other/x"},
		{"http://h/a/b", "../../../x", "http://h/x"},
		{"http://h/a//b", "./c", "http://h/a//c"},
		{"http://h", "x", "http://h/x"},
		{"file:///a/b", "/c", "file:///c"},
		{"urn:a:b", "#c", "urn:a:b#c"},
		{"urn:a:b", "./c", "urn:c"},
		{"http://h/", "HTTP://H/a/../b", "HTTP://H/a/../b"},
		{"", "x", "x"},
	} {
		if got := Resolve(c[0], c[1]); got != c[2] {
			t.Errorf("Resolve(%q, %q) = %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestResolveMatchesNetURL(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	segments := []string{"a", "b.c", ".", "..", "...", ".d"}
	base, _ := url.Parse("http://h/x/y/z?q")
	for range 5000 {
		path := make([]string, random.IntN(6))
		for i := range path {
			path[i] = segments[random.IntN(len(segments))]
		}
		ref := []string{"", "/", "//g/"}[random.IntN(3)] + strings.Join(path, "/") + []string{"", "?r", "#f/."}[random.IntN(3)]
		want, _ := base.Parse(ref)
		if got := Resolve(base.String(), ref); got != want.String() {
			t.Fatalf("%q gives %q, want %q", ref, got, want)
		}
	}
}

func TestCheck(t *testing.T) {
	for text, valid := range map[string]bool{
		"http://h/é": true, "a+b-c.1:": true, "1a:b": false, ":a": false, "a:b c": false, "a:\xe9": false, "a:{": false, "": false,
	} {
		if err := Check(text); (err == nil) != valid {
			t.Errorf("Check(%q) = %v", text, err)
		}
	}
	if err := Check("/a:b"); !errors.Is(err, ErrRelative) {
		t.Errorf("got %v, want ErrRelative", err)
	}
}

func TestFileURL(t *testing.T) {
	got := FileURL("a b#{c}.ttl")
	if Check(got) != nil || !strings.HasPrefix(got, "file:///") || !strings.HasSuffix(got, "/iri/a%20b%23%7Bc%7D.ttl") {
		t.Errorf("got %q", got)
	}
}
