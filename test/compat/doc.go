// Package compat checks that what users stored with a release opens whole and
// goes on: a coordinator's jobs, campaigns' tables, results and tour files.
//
// Each folder of testdata was written by a release's own programs, and is never
// written anew.
package compat
