package improve

// heap gives the link of the highest rank. container/heap would make the search half as slow again.
type heap []ranked

type ranked struct {
	rank int64
	link int32
}

func (h *heap) push(rank int64, link int32) {
	*h = append(*h, ranked{})
	h.raise(len(*h)-1, ranked{rank, link})
}

// raise puts r at or above the empty slot i.
func (h heap) raise(i int, r ranked) {
	for ; i > 0 && h[(i-1)/2].rank < r.rank; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = r
}

// pop sinks the gap to the bottom, which needs no branch that depends on the ranks.
func (h *heap) pop() int32 {
	all, last := *h, len(*h)-1
	top, gap := all[0].link, 0
	for child := 1; child < last; child = 2*gap + 1 {
		child += int(uint64(all[child].rank-all[child+1].rank) >> 63)
		all[gap], gap = all[child], child
	}
	all.raise(gap, all[last])
	*h = all[:last]
	return top
}
