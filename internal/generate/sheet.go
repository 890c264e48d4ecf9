package generate

import (
	"bufio"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// contour is a circle to cut.
type contour struct {
	x, y, radius float64
	around       *contour // the contour that it lies in, or nil
	cluster      int
}

// sheet lays out parts in rows. A part has up to three holes, and a hole may
// hold a smaller part. The nodes are spread evenly over the contours, but for
// the first, which is the cutter's home.
func sheet(random *rand.Rand, nodes, clusters int) plan {
	if clusters == 1 {
		return uniform(random, nodes, clusters)
	}
	contours := nest(random, clusters-1)
	random.Shuffle(len(contours), func(i, j int) { contours[i], contours[j] = contours[j], contours[i] })
	p := plan{sites: make([]site, 1, nodes), sizes: []int{1}}
	for i, c := range contours {
		c.cluster = i + 1
		size, first := (nodes-len(p.sites))/(len(contours)-i), random.Float64()
		for entry := range size {
			x, y := c.towards(first+float64(entry)/float64(size), 1)
			p.sites = append(p.sites, site{[2]int32{int32(x), int32(y)}, int32(len(p.sites))})
		}
		p.sizes = append(p.sizes, size)
	}
	for _, c := range contours {
		if c.around != nil {
			p.precedence = append(p.precedence, [2]int{c.cluster, c.around.cluster})
		}
	}
	return p
}

func nest(random *rand.Rand, count int) []*contour {
	const cell, contoursPerPart = 1000, 3.25
	between := func(low, high float64) float64 { return low + float64((high-low)*random.Float64()) }
	var contours []*contour
	var add func(c *contour, mostInside int)
	add = func(c *contour, mostInside int) {
		contours = append(contours, c)
		inside, first := random.IntN(mostInside+1), random.Float64()
		for i := range inside {
			x, y := c.towards(first+float64(i)/float64(inside), 0.5)
			add(&contour{x: x, y: y, radius: c.radius * between(0.2, 0.4), around: c}, mostInside/2)
		}
	}
	columns := int(math.Ceil(math.Sqrt(float64(count) / contoursPerPart)))
	for part := 0; len(contours) < count; part++ {
		x, y := float64(part%columns*cell), float64(part/columns*cell)
		add(&contour{x: x + between(400, 600), y: y + between(400, 600), radius: between(250, 400)}, 3)
	}
	return slices.Clip(contours[:count])
}

// towards returns the point at a share of the radius, so many turns round.
func (c *contour) towards(turns, share float64) (x, y float64) {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return c.x + float64(share*c.radius*cos), c.y + float64(share*c.radius*sin)
}

// writeOrder writes the precedence, and starts the tour in the first cluster.
func writeOrder(b *bufio.Writer, precedence [][2]int) {
	fmt.Fprintln(b, "GTSP_SET_ORDERING")
	for _, pair := range precedence {
		fmt.Fprintln(b, pair[0]+1, pair[1]+1, -1)
	}
	fmt.Fprintln(b, "START_GROUP_SECTION\n1")
}
