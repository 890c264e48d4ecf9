package gtsp

import "iter"

// lists holds a list of numbers for each index, in two allocations. The zero
// value has an empty list for every index.
type lists struct {
	first   []int32 // list i is entries[first[i]:first[i+1]]
	entries []int
}

// gather sorts (index, entry) pairs into count lists, keeping their order. It
// runs through pairs twice.
func gather(count int, pairs iter.Seq2[int, int]) lists {
	first := make([]int32, count+2)
	for index := range pairs {
		first[index+2]++
	}
	for i := 2; i < len(first); i++ {
		first[i] += first[i-1]
	}
	entries := make([]int, first[count+1])
	for index, entry := range pairs {
		entries[first[index+1]] = entry
		first[index+1]++
	}
	return lists{first[:count+1], entries}
}

func (l lists) of(index int) []int {
	if l.empty() {
		return nil
	}
	return l.entries[l.first[index]:l.first[index+1]:l.first[index+1]]
}

func (l lists) empty() bool { return len(l.entries) == 0 }

func (l lists) bytes() int { return 4*len(l.first) + 8*len(l.entries) }
