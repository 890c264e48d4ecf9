// Package faults tests the coordinator and the worker as real processes, which
// it kills, freezes and restarts. It also holds the soak and the benchmarks of
// the whole system; docs/operations.md has their commands.
package faults
