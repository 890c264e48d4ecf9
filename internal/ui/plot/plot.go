// Package plot draws a finished solve, or a comparison of settings, as an SVG image.
package plot

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
)

// The page, in pixels. Its height follows from what it shows.
const (
	pageWidth    = 960.0
	margin       = 32.0
	contentWidth = pageWidth - 2*margin
	headerHeight = 92.0
	longestName  = 40
)

// Solve is what a plot shows.
type Solve struct {
	Name     string
	Instance *gtsp.Instance
	// NodeLabels and ClusterLabels hold the user's names, or are nil.
	NodeLabels, ClusterLabels []string
	Result                    island.Result
	// Seconds is how long the solve took, and so where the curve ends.
	Seconds float64
	// Time, if set, spells the times of routes.
	Time func(float64) string
}

// Write draws the nodes by cluster with the tour through them, and cost against
// time. An instance without coordinates gets no map, but a list of its stops if they are few.
func Write(w io.Writer, s Solve) error {
	if _, err := s.Instance.Score(s.Result.Tour); err != nil {
		return fmt.Errorf("cannot plot the tour: %w", err)
	}
	var body canvas
	drawHeader(&body, s)
	bottom, curveHeight := headerHeight, 360.0
	if plane := Flatten(s.Instance); plane != nil {
		bottom, curveHeight = drawMap(&body, bottom, s, plane), 150
	} else if s.isSmall() {
		bottom, curveHeight = drawStopList(&body, bottom, s), 150
	}
	if s.Instance.Routing() != nil {
		bottom, curveHeight = drawRouteTable(&body, bottom, s), 150
	}
	// A tour that was proved best at once has no search to show.
	if exact := s.Result.StopReason == island.StopOptimal && len(s.Result.History) <= 1; !exact || bottom == headerHeight {
		bottom = drawCurve(&body, bottom, curveHeight, s)
	}
	return body.writeDocument(w, printable(s.Name), bottom)
}

func drawHeader(c *canvas, s Solve) {
	shape := "closed tour"
	if s.Instance.Route().Open {
		shape = "open path"
	}
	if s.Instance.Routing() != nil {
		shape = count(len(s.Instance.Split(s.Result.Tour)), "route")
		if skipped := s.Instance.Skipped(s.Result.Tour); skipped != nil {
			shape += " · " + count(len(skipped), "cluster") + " left out"
		}
	}
	facts := []string{count(s.Instance.Clusters(), "cluster"), count(s.Instance.Nodes(), "node"), shape}
	if strokes := s.Instance.Layout().Strokes; strokes != nil {
		facts = []string{count(len(strokes), "stroke"), shape}
	}
	if s.Instance.Summary().Ordered {
		facts = append(facts, count(len(s.Instance.Precedence()), "precedence"))
	}
	if s.Result.Iterations > 0 {
		facts = append(facts, count(s.Result.Iterations, "iteration"))
	}
	if s.Result.Unsearched() {
		facts = append(facts, "the time ran out before any search")
	} else if s.Result.StopReason != "" {
		facts = append(facts, "stop reason: "+strings.ReplaceAll(string(s.Result.StopReason), "_", " "))
	}
	c.text(margin, 48, "heading", shortened(s.Name, longestName))
	c.text(margin, 72, "", strings.Join(facts, " · "))
	c.text(pageWidth-margin, 48, "heading right", costText(s.Result.Cost))
	c.text(pageWidth-margin, 72, "right", "cost")
}

// shortened returns a user's text as at most length printable characters.
func shortened(text string, length int) string {
	runes := []rune(printable(text))
	if len(runes) > length {
		runes = append(runes[:length-1], '…')
	}
	return string(runes)
}

// printable replaces control characters, and those that would reorder the text
// around them.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, name)
}
