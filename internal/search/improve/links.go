package improve

import "slices"

// port is where an edge meets a position p: 2p for the edge before it, and 2p+1 for
// the one after.
type port int32

// uncut is the partner of a port that has its edge of the window.
const uncut port = -1

func portAt(p int, d Direction) port {
	if d == forward {
		return port(2*p + 1)
	}
	return port(2 * p)
}

func (p port) position() int { return int(p >> 1) }

func (p port) direction() Direction { return p&1 == 1 }

// across returns the port at the other end of a port's edge, and the position after
// which that edge lies.
func (l *loop) across(p port) (port, int) {
	q, edge := l.Step(p.position(), p.direction())
	return port(2*q) + p&1 ^ 1, edge
}

// link is the last step of a chain. It adds an edge between the ports from and to, and
// removes the one between to and end. The first link only removes.
//
// What a chain makes of the window is thought of as a row of places: those of its
// subtour, and then those of its path, from the free end to the anchor.
type link struct {
	gain          int64
	parent, depth int32
	from, to, end port
	at            int32 // the place of to, before the step
	loop          int32 // the size of the subtour after it
	flips         int32 // their number up to this link, once it has been visited
	inward        bool  // whether end's place was before that of to
}

// loopAfter returns the size of the subtour once a further link has gone to a place.
func (l *link) loopAfter(at int32, inward bool) (loop int32, possible bool) {
	switch {
	case at < l.loop: // opens the subtour
		return 0, true
	case inward: // reverses the start of the path
		return l.loop, at > l.loop+1
	}
	return at + 1, l.loop == 0 && at > 1
}

// flip reverses the places from low to high-1.
type flip struct{ low, high int32 }

// chains is the tree of links that one search has made. The window stays as it is: a
// chain is a list of flips, through which a place is followed when it is needed.
type chains struct {
	links []link
	open  heap
	// best holds, by position, the most gain of a chain that ends there: without a subtour, and with one.
	best [][2]int64

	// These describe the chain that was visited last.
	path    []int32 // its links
	flips   []flip
	partner []port // by port: where its new edge leads, or uncut

	missing     []int32
	cuts, seams []int
}

// reserve makes room for a window of so many positions.
func (s *chains) reserve(positions int) {
	if len(s.best) < positions {
		s.best, s.partner = make([][2]int64, positions), slices.Repeat([]port{uncut}, 2*positions)
	}
}

func (s *chains) begin(first link) {
	s.links, s.path, s.open = append(s.links[:0], first), append(s.path[:0], 0), s.open[:0]
	s.partner[first.to], s.partner[first.end] = first.end, first.to
	s.open.push(0, 0)
}

func (s *chains) end() {
	s.backTo(0)
	for i := range s.links {
		s.best[s.links[i].end.position()] = [2]int64{}
	}
}

func (s *chains) outdone(last int32) bool {
	l := &s.links[last]
	return l.gain < s.best[l.end.position()][min(l.loop, 1)]
}

// backTo keeps so many links of the path.
func (s *chains) backTo(count int32) {
	for _, i := range s.path[count:] {
		s.partner[s.links[i].to], s.partner[s.links[i].end] = uncut, uncut
	}
	s.path = s.path[:count]
}

// visit makes the path the chain that ends with a link. Most of it is there already.
func (s *chains) visit(last int32) {
	s.missing = s.missing[:0]
	for l := &s.links[last]; int(l.depth) >= len(s.path) || s.path[l.depth] != last; l = &s.links[last] {
		s.missing, last = append(s.missing, last), l.parent
	}
	s.backTo(s.links[last].depth + 1)
	s.flips = s.flips[:s.links[last].flips]
	for k := len(s.missing) - 1; k >= 0; k-- {
		l := &s.links[s.missing[k]]
		s.partner[l.from], s.partner[l.to], s.partner[l.end] = l.to, l.from, s.links[0].to
		switch loop := s.links[l.parent].loop; {
		case l.at < loop && l.inward:
			s.flips = append(s.flips, flip{0, l.at}, flip{l.at, loop})
		case l.at < loop:
			s.flips = append(s.flips, flip{0, l.at + 1}, flip{l.at + 1, loop}, flip{0, loop})
		case l.inward:
			s.flips = append(s.flips, flip{loop, l.at})
		}
		l.flips, s.path = int32(len(s.flips)), append(s.path, s.missing[k])
	}
}

// place follows a place through the flips, without a branch. It also returns 1 if
// that has been turned round.
func (s *chains) place(at int32) (_ int32, turned port) {
	for _, f := range s.flips {
		inside := ((f.low - 1 - at) & (at - f.high)) >> 31
		at += inside & (f.low + f.high - 1 - 2*at)
		turned ^= port(inside)
	}
	return at, turned & 1
}

// reconnect closes the chain that was visited last, and makes it the window's tour.
func (w *Window) reconnect() {
	s := &w.chains
	s.partner[s.links[0].to] = s.links[s.path[len(s.path)-1]].end
	cuts, seams := s.cuts[:0], s.seams[:0]
	for _, i := range s.path {
		_, cut := w.across(s.links[i].end)
		cuts = append(cuts, cut)
	}
	slices.Sort(cuts)
	beside := func(i, step int) int { return cuts[(i+step+len(cuts))%len(cuts)] }
	last, longest := 0, 0 // the longest stretch stays where it is
	for i, cut := range cuts {
		if size := w.ahead(beside(i, -1), cut); size > longest {
			last, longest = cut, size
		}
	}
	w.spare.clear()
	for exit := portAt(last, forward); w.spare.Len() < w.Len()-longest; {
		entry, from := s.partner[exit], w.spare.Len()
		_, cut := w.across(entry)
		i, _ := slices.BinarySearch(cuts, cut)
		if entry.direction() == backward {
			w.setAside(entry.position(), w.ahead(cut, beside(i, 1)))
			exit = portAt(beside(i, 1), forward)
		} else {
			w.setAside(w.Next(beside(i, -1)), w.ahead(beside(i, -1), cut))
			slices.Reverse(w.spare.visits[from:])
			slices.Reverse(w.spare.edges[from : w.spare.Len()-1])
			exit = portAt(w.Next(beside(i, -1)), backward)
		}
		seams = append(seams, (last+w.spare.Len())%w.Len())
	}
	w.putBack(w.Next(last))
	w.relink(last)
	for _, seam := range seams {
		w.relink(seam)
	}
	s.cuts, s.seams = cuts, seams
}
