// Package migrate opens what earlier releases stored. Each function takes a value
// in any released version, and returns it as this release would have written it.
// No other package knows of the earlier formats.
package migrate
