package main

import (
	"cmp"
	"regexp"
	"runtime/debug"
)

// version returns the module's version and the commit that it was built from.
func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = new(debug.BuildInfo)
	}
	return describeBuild(info)
}

func describeBuild(info *debug.BuildInfo) string {
	settings := make(map[string]string)
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	commit := settings["vcs.revision"]
	// "go install ...@latest" has no checkout, but a pseudo-version ends in the commit.
	if match := regexp.MustCompile(`\d{14}-([0-9a-f]{12})`).FindStringSubmatch(info.Main.Version); commit == "" && match != nil {
		commit = match[1]
	}
	text := cmp.Or(info.Main.Version, "(devel)") + ", commit " + cmp.Or(commit, "not recorded")
	if settings["vcs.modified"] == "true" {
		text += " with uncommitted changes"
	}
	return text
}
