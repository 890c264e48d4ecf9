// Package faults tests the coordinator and the worker as real processes, which
// it kills, freezes and restarts. It also holds the soak and the benchmarks of
// the whole system; docs/operations.md and docs/benchmarks.md have their commands.
package faults
