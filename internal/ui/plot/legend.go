package plot

func (m *tourMap) hasStart() bool {
	return m.Instance.Route().Open || m.Instance.Summary().StartCluster >= 0 || m.Instance.Summary().Ordered
}

func (m *tourMap) drawEnds() {
	for _, stops := range m.Instance.Split(m.tour) {
		if m.Instance.Route().Open {
			m.endMarker(m.spots[m.plane.exit(stops[len(stops)-1])].pixels())
		}
	}
	if m.hasStart() {
		m.startMarker(m.spots[m.tour[0]].pixels())
	}
}

func (m *tourMap) startMarker(x, y float64) {
	m.element(`<path class="marker" d="M%.1f %.1fm-5-7l13 7-13 7z"/>`, x, y)
}

func (m *tourMap) endMarker(x, y float64) {
	m.element(`<rect class="marker" x="%.1f" y="%.1f" width="11" height="11"/>`, x-5.5, y-5.5)
}

func (m *tourMap) drawLegend(y float64) {
	x := margin + 14
	label := func(text string) {
		m.text(x+20, y+4.5, "", text)
		x += 50 + 7*float64(len(text))
	}
	sample := func(attributes, text string) {
		m.element(`<path %s d="M%g %.1fh24"/>`, attributes, x-12, y)
		label(text)
	}
	if m.trips != nil {
		sample(`stroke-width="2" stroke="`+routeColour(0)+`"`, "a route")
	} else if m.plane.Exits == nil {
		sample(`class="ink" stroke-width="2"`, "tour")
	} else {
		sample(`class="ink" stroke-width="3"`, "stroke")
		sample(`class="accent" stroke-width="1.5" stroke-dasharray="4"`, "travel")
	}
	if m.plane.Links != nil {
		sample(`class="link" stroke-width="7"`, "network")
	}
	if m.showsPrecedence() {
		sample(`class="before" stroke-width="1.3" stroke-dasharray="3"`, "must come before")
	}
	if m.Instance.Skipped(m.tour) != nil {
		m.element(`<path class="unused" stroke-width="9" d="M%g %.1fh0"/><path class="hollow" stroke-width="5.5" d="M%[1]g %.1[2]fh0"/>`, x, y)
		label("left out")
	}
	if hasChoices := m.Instance.Nodes() > m.Instance.Clusters(); hasChoices && m.trips != nil {
		m.element(`<path class="unused" stroke-width="4.5" d="M%g %.1fh0"/>`, x, y)
		label("nodes not chosen")
	} else if hasChoices && m.plane.Exits == nil {
		for i, colour := range palette[:3] {
			m.element(`<circle cx="%g" cy="%.1f" r="3" fill=%q/>`, x+9*float64(i-1), y, colour)
		}
		label("nodes, by cluster")
	}
	if m.hasStart() {
		m.startMarker(x, y)
		label("start")
	}
	if m.Instance.Route().Open {
		m.endMarker(x, y)
		label("end")
	}
	if m.plane.Geographic && m.scale > 0 {
		m.drawScaleBar(y)
	}
}

func (m *tourMap) drawScaleBar(y float64) {
	metresPerPixel := metresPerDegree / m.scale
	metres := roundStep(60 * metresPerPixel)
	text := costText(metres) + " m"
	if metres >= 1000 {
		text = costText(metres/1000) + " km"
	}
	length := metres / metresPerPixel
	left := pageWidth - margin - length
	m.element(`<path class="ink" d="M%.1f %.1fv5h%.1fv-5"/>`, left, y-2, length)
	m.text(left-8, y+4.5, "right", "north is up · "+text)
}
