// Package compat holds the programs to what each release promised: its commands,
// flags, exit codes, JSON fields and routes are still there, and what users
// stored with it opens and goes on.
//
// Each folder of testdata was written by a release's own programs, and is never
// written anew. tools/api does the same for the exported Go API.
package compat
