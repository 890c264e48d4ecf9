// Package cli holds the tests that run the myrmex program as users do.
package cli
