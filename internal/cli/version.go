package cli

import (
	"cmp"
	"runtime"
	"runtime/debug"

	"ambit/migrations"
)

// release names a build that has no repository to tell its version, as in the
// container image. The linker sets it.
var release string

// version is the release, or what Go noted of the repository: a tag, or a date and a commit.
func version() string {
	if build, found := debug.ReadBuildInfo(); found && build.Main.Version != "(devel)" {
		return cmp.Or(release, build.Main.Version, "development")
	}
	return cmp.Or(release, "development")
}

type versionCommand struct{}

func (versionCommand) Run(e *env) error {
	e.say("ambit %s (schema %d, %s, %s/%s)", version(), migrations.Latest(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return nil
}
