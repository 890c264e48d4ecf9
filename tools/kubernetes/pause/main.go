// Command pause holds a pod's namespaces open until it is killed.
package main

import (
	"math"
	"time"
)

func main() { time.Sleep(math.MaxInt64) }
