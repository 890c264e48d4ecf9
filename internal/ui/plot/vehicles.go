package plot

import (
	"fmt"
	"math"
	"strconv"
)

// What a plot shows of an instance with Routing: a colour for each route, and a table of them.

const (
	maxListedRoutes = 24
	routeRowHeight  = 24.0
	// lanes is the number of routes that run side by side along a link of a network.
	lanes = 4
)

// routeColour goes on beyond the palette by the golden angle, so that no two routes look alike.
func routeColour(route int) string {
	if route < len(palette) {
		return palette[route]
	}
	return fmt.Sprintf("hsl(%d,55%%,%d%%)", (280+route*1375/10)%360, 44+route%3*7)
}

// ofRoute returns a map that shows only one route.
func (m *tourMap) ofRoute(route, firstStop int) *tourMap {
	one, stops := *m, m.trips[route].Stops
	one.tour, one.lane = stops, laneOffset*float64(1+route%lanes)
	one.ways = m.ways[min(firstStop, len(m.ways)):min(firstStop+len(stops), len(m.ways))]
	return &one
}

// drawRoutes draws the nodes that no route visits in grey, and those of clusters that are left out as rings.
func (m *tourMap) drawRoutes(id string) {
	width := m.lineWidth()
	var unused, skipped path
	every := m.countNear()/maxDots + 1
	for node := 0; node < m.Instance.Nodes(); node += every {
		if m.near(node) {
			unused.dot(m.spots[node])
		}
	}
	for _, c := range m.Instance.Skipped(m.tour) {
		for _, node := range m.Instance.Cluster(c) {
			if m.near(node) {
				skipped.dot(m.spots[node])
			}
		}
	}
	m.stroke(unused, 1.8*width, `class="unused"`)
	m.stroke(skipped, 3.6*width, fmt.Sprintf(`id="%s-skipped" class="unused"`, id))
	m.stroke(skipped, 2.2*width, `class="hollow"`)

	firstStop := 0
	for route, trip := range m.trips {
		lines, arrows := m.ofRoute(route, firstStop).travelPaths()
		var stops path
		for _, node := range trip.Stops[1:] {
			if m.near(node) {
				stops.dot(m.spots[node])
			}
		}
		colour := fmt.Sprintf("stroke=%q", routeColour(route))
		m.stroke(lines, width, fmt.Sprintf(`id="%s-route-%d" %s`, id, route+1, colour))
		m.stroke(arrows, width, colour)
		m.stroke(stops, 3.6*width, colour)
		firstStop += len(trip.Stops)
	}
}

// stopNumbers returns each stop's place in the tour, or in its route, whose start is 0.
func (s Solve) stopNumbers() (numbers []string) {
	for _, stops := range s.Instance.Split(s.Result.Tour) {
		for stop := range stops {
			if s.Instance.Routing() == nil {
				stop++
			}
			numbers = append(numbers, strconv.Itoa(stop))
		}
	}
	return numbers
}

// stopTimes returns when service begins at each stop of the tour, or nil unless there are hours.
func (s Solve) stopTimes() (times []string) {
	if s.Instance.Terms().Timed() {
		for _, trip := range s.Instance.Trips(s.Result.Tour) {
			for _, arrival := range trip.Arrivals {
				times = append(times, s.time(arrival))
			}
		}
	}
	return times
}

func (s Solve) time(t float64) string {
	if s.Time == nil {
		return costText(t)
	}
	return s.Time(t)
}

// drawRouteTable gives each route a row with its cost, its load and its stops in time. It returns where it ends.
func drawRouteTable(c *canvas, top float64, s Solve) float64 {
	const (
		stopsAt, costAt, loadAt  = margin + 150, margin + 260, margin + 350
		gaugeAt, gaugeWidth      = loadAt + 10, 80.0
		clockAt, clockEnd, endAt = gaugeAt + gaugeWidth + 110, pageWidth - margin - 100, pageWidth - margin - 16
	)
	trips, terms := s.Instance.Trips(s.Result.Tour), s.Instance.Terms()
	listed, caption := trips[:min(len(trips), maxListedRoutes)], "The routes"
	if len(listed) < len(trips) {
		caption = fmt.Sprintf("The first %d of %s", len(listed), count(len(trips), "route"))
	}
	height := float64(len(listed)+1)*routeRowHeight + 16
	c.text(margin, top+12, "caption", caption)
	c.element(`<rect class="panel" x="%g" y="%.1f" width="%g" height="%.1f" rx="10"/>`, margin, top+26, contentWidth, height)
	y := top + 50
	c.text(stopsAt, y, "right", "stops")
	c.text(costAt, y, "right", "cost")
	if terms.Demands != nil {
		c.text(loadAt, y, "right", "load")
	}
	if terms.Capacity > 0 {
		c.text(gaugeAt, y, "", "of "+costText(terms.Capacity))
	}
	c.text(clockAt-10, y, "right", "leaves")
	c.text((clockAt+clockEnd)/2, y, "centre", "stops, by time")
	c.text(endAt, y, "right", "ends")

	began, span := trips[0].Arrivals[0], 0.0
	for _, trip := range listed {
		span = max(span, trip.Finish-began, math.SmallestNonzeroFloat64)
	}
	onClock := func(t float64) float64 { return clockAt + (clockEnd-clockAt)*max(0, t-began)/span }
	for route, trip := range listed {
		y += routeRowHeight
		bar := func(from, to, width float64, paint string) {
			c.element(`<path %s stroke-width="%g" d="M%.1f %.1fH%.1f"/>`, paint, width, from, y-4.5, to)
		}
		colour, load := fmt.Sprintf("stroke=%q", routeColour(route)), trip.Loads[len(trip.Loads)-1]
		bar(margin+18, margin+34, 4, colour)
		c.text(margin+44, y, "stop", fmt.Sprint("route ", route+1))
		c.text(stopsAt, y, "stop right", strconv.Itoa(len(trip.Stops)-1))
		c.text(costAt, y, "stop right", costText(trip.Cost))
		if terms.Demands != nil {
			c.text(loadAt, y, "stop right", costText(load))
		}
		if terms.Capacity > 0 {
			bar(gaugeAt+4, gaugeAt+gaugeWidth, 7, `class="grid"`)
			bar(gaugeAt+4, gaugeAt+4+(gaugeWidth-4)*load/terms.Capacity, 7, colour)
		}
		c.text(clockAt-10, y, "stop right", s.time(began))
		bar(clockAt, onClock(trip.Finish), 1.5, colour)
		for _, arrival := range trip.Arrivals[1:min(len(trip.Arrivals), 1+maxNamed)] {
			bar(onClock(arrival), onClock(arrival), 6, colour)
		}
		c.text(endAt, y, "stop right", s.time(trip.Finish))
	}
	return top + height + 54
}
