package dispatch

import "time"

const (
	// longestTick is the most time between two ticks.
	longestTick = time.Second
	// Silence is how long a worker may send no heartbeat before its tasks go to others.
	Silence = 4 * time.Second
	// longestTransit is how long a task may take to reach its worker.
	longestTransit = time.Second
	// MostVanished is how many workers may vanish with a task before it is suspected
	// of killing them.
	MostVanished = 6

	// A task is overdue after so many times what the others of its epoch took, or while
	// none has ended, what its ants should take. It then has up to mostHolds.
	overdueAmongPeers, overdueAlone, mostHolds = 3, 10, 3
	// shortestWait is the least delay that is worth an extra slot.
	shortestWait = 50 * time.Millisecond

	// A worker is slow from slowFrom times its peers' time. A sample counts as slowest
	// at most, so that one pause is soon forgiven. Differences within jitter count little.
	slowFrom, slowest, jitter = 2.5, 8, 5 * time.Millisecond
	// coldPenalty is added to the slowness of a worker that has the instance to load.
	coldPenalty = 1

	// lookAhead is how far down a queue a worker may find a task of its own islands.
	lookAhead = 64
	// keptEpochs is more than a run has under way.
	keptEpochs = 4
)
