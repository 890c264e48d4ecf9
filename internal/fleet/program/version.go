package program

import (
	"runtime/debug"
	"sync"
)

// versionStamp is set by the release and image builds, with the linker's -X flag.
var versionStamp string

// Version returns the stamped release, else the module version that the Go
// toolchain recorded, else "devel".
func Version() string { return version() }

var version = sync.OnceValue(func() string {
	info, _ := debug.ReadBuildInfo()
	return chooseVersion(versionStamp, info)
})

func chooseVersion(stamped string, info *debug.BuildInfo) string {
	switch {
	case stamped != "":
		return stamped
	case info != nil && info.Main.Version != "" && info.Main.Version != "(devel)":
		return info.Main.Version
	default:
		return "devel"
	}
}
