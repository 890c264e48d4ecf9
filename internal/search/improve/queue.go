package improve

// queue is a first-in, first-out set of clusters.
type queue struct {
	clusters []int32 // from head on
	head     int
	holds    []bool // by cluster
}

func (q *queue) empty() bool { return q.head == len(q.clusters) }

func (q *queue) push(cluster int32) {
	if !q.holds[cluster] {
		q.holds[cluster] = true
		q.clusters = append(q.clusters, cluster)
	}
}

func (q *queue) pop() int32 {
	cluster := q.clusters[q.head]
	q.head++
	q.holds[cluster] = false
	return cluster
}

func (q *queue) clear() {
	for _, cluster := range q.clusters[q.head:] {
		q.holds[cluster] = false
	}
	q.clusters, q.head = q.clusters[:0], 0
}
