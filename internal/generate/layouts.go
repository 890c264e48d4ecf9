package generate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// site is a node and its position.
type site struct {
	at   [2]int32
	node int32
}

// plan is what a layout makes: its sites cluster by cluster, and the clusters' sizes.
type plan struct {
	sites []site
	sizes []int
	// precedence has pairs of clusters, the earlier first. A plan that has any
	// numbers its nodes in the order of its sites.
	precedence [][2]int
}

var layouts = map[Layout]func(random *rand.Rand, nodes, clusters int) plan{
	Uniform:   uniform,
	Clustered: clustered,
	Warehouse: warehouse,
	Sheet:     sheet,
}

// side is the width and height of the square that planar layouts fill.
const side = 1_000_000

func uniform(random *rand.Rand, nodes, clusters int) plan {
	return compact(random, nodes, clusters, func() [2]int32 {
		return [2]int32{random.Int32N(side), random.Int32N(side)}
	})
}

func clustered(random *rand.Rand, nodes, clusters int) plan {
	const nodesPerTown = 100
	towns := make([][2]float64, max(3, nodes/nodesPerTown))
	spread := side / math.Sqrt(float64(len(towns))) / 8
	for i := range towns {
		towns[i] = [2]float64{side * random.Float64(), side * random.Float64()}
	}
	return compact(random, nodes, clusters, func() (at [2]int32) {
		town := towns[random.IntN(len(towns))]
		for axis, centre := range town {
			at[axis] = -1
			for at[axis] < 0 || at[axis] >= side {
				at[axis] = int32(centre + float64(spread*random.NormFloat64()))
			}
		}
		return at
	})
}

// warehouse measures in centimetres. Racks stand back to back between aisles,
// and a cross aisle cuts them into blocks.
func warehouse(random *rand.Rand, nodes, clusters int) plan {
	const aisleWidth, rackDepth, slotWidth, slotsPerBlock = 300, 100, 100, 20
	aisles := int(math.Ceil(math.Sqrt(float64(nodes) / 8)))
	sites := make([]site, nodes) // the depot stays at the origin
	for slot := range nodes - 1 {
		face, along := slot%(2*aisles), slot/(2*aisles)
		x := rackDepth + face/2*(aisleWidth+2*rackDepth) + face%2*aisleWidth
		y := along*slotWidth + (along/slotsPerBlock+1)*aisleWidth
		sites[slot+1] = site{[2]int32{int32(x), int32(y)}, int32(slot + 1)}
	}
	if clusters == 1 {
		return plan{sites: sites, sizes: []int{nodes}}
	}
	slots := sites[1:]
	random.Shuffle(len(slots), func(i, j int) { slots[i], slots[j] = slots[j], slots[i] })
	return plan{sites: sites, sizes: append([]int{1}, randomSizes(random, nodes-1, clusters-1)...)}
}

// randomSizes gives each cluster one node, and the others to any.
func randomSizes(random *rand.Rand, nodes, clusters int) []int {
	sizes := slices.Repeat([]int{1}, clusters)
	for range nodes - clusters {
		sizes[random.IntN(clusters)]++
	}
	return sizes
}

func compact(random *rand.Rand, nodes, clusters int, position func() [2]int32) plan {
	sites := make([]site, nodes)
	for node := range sites {
		sites[node] = site{position(), int32(node)}
	}
	sizes := randomSizes(random, nodes, clusters)
	bisect(sites, sizes)
	return plan{sites: sites, sizes: sizes}
}

// bisect orders sites so that each run of the given sizes lies close together,
// by cutting across their longer extent again and again.
func bisect(sites []site, sizes []int) {
	if len(sizes) < 2 {
		return
	}
	low, high := sites[0].at, sites[0].at
	for _, s := range sites {
		low = [2]int32{min(low[0], s.at[0]), min(low[1], s.at[1])}
		high = [2]int32{max(high[0], s.at[0]), max(high[1], s.at[1])}
	}
	axis := 0
	if high[1]-low[1] > high[0]-low[0] {
		axis = 1
	}
	half, cut := len(sizes)/2, 0
	for _, size := range sizes[:half] {
		cut += size
	}
	partition(sites, cut, axis)
	bisect(sites[:cut], sizes[:half])
	bisect(sites[cut:], sizes[half:])
}

// partition moves the cut sites that lie lowest along axis to the front, by quickselect.
func partition(sites []site, cut, axis int) {
	for low, high := 0, len(sites)-1; low < high; {
		pivot, i, j := sites[cut].at[axis], low, high
		for i <= j {
			for sites[i].at[axis] < pivot {
				i++
			}
			for sites[j].at[axis] > pivot {
				j--
			}
			if i <= j {
				sites[i], sites[j] = sites[j], sites[i]
				i, j = i+1, j-1
			}
		}
		if j < cut {
			low = i
		}
		if cut < i {
			high = j
		}
	}
}

func sortByNode(sites []site) {
	slices.SortFunc(sites, func(a, b site) int { return cmp.Compare(a.node, b.node) })
}
