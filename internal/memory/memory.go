// Package memory says how much memory this process can have.
package memory

import (
	"fmt"
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"
)

// Limit returns the container's limit in bytes, or else the machine's memory.
func Limit() int64 {
	limit := uint64(math.MaxInt64)
	for _, provider := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if bytes, err := provider(); err == nil && bytes > 0 {
			limit = min(limit, bytes)
		}
	}
	return int64(limit)
}

// Check refuses an allocation that would leave too little for the rest of the
// work. Go cannot recover from one that fails. The error reads on from a name
// for what is allocated.
func Check(bytes int64) error {
	const small = 32 << 20 // not worth reading the limits for
	if bytes <= small {
		return nil
	}
	return fits(bytes, min(Limit(), addressSpaceLeft()))
}

func fits(bytes, limit int64) error {
	if usable := limit - limit/5; bytes > usable {
		return fmt.Errorf("needs %s of memory, and this machine can spare %s", humanize.Bytes(uint64(bytes)), humanize.Bytes(uint64(usable)))
	}
	return nil
}
