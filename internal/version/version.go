// Package version says which release of Myrmex is running.
package version

import "runtime/debug"

// stamp is set by the release and image builds, with the linker's -X flag.
var stamp string

// String returns the stamped release, else the module version that the Go
// toolchain recorded, else "devel".
func String() string {
	info, _ := debug.ReadBuildInfo()
	return choose(stamp, info)
}

func choose(stamped string, info *debug.BuildInfo) string {
	switch {
	case stamped != "":
		return stamped
	case info != nil && info.Main.Version != "" && info.Main.Version != "(devel)":
		return info.Main.Version
	default:
		return "devel"
	}
}
