package jsonfile

import (
	"strings"

	"github.com/myrmex-gtsp/myrmex/internal/files/draft"
	"github.com/myrmex-gtsp/myrmex/internal/files/table"
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ReadTour reads what a result says about its tour.
func ReadTour(src *text.Source) (*draft.Tour, error) {
	j, t := scanner{text.NewScanner(src)}, &draft.Tour{}
	ours := false
	err := j.object(func(key string) (err error) {
		switch key = strings.ToLower(key); {
		case key == "tour":
			t.Nodes, err = j.nodes()
		case key == "labels" && j.at('['):
			t.IDs, err = perStop(j, j.scalar)
		case key == "clusters" && j.at('['):
			t.Clusters, err = perStop(j, j.scalar)
		case key == "reversed" && j.at('['):
			t.Reversed, err = perStop(j, j.flag)
		case key == "open":
			t.Open = new(bool)
			*t.Open, err = j.flag()
		case key == "cost" && j.AtNumber():
			t.Cost = new(float64)
			*t.Cost, err = j.cost()
		default:
			ours = ours || key == "stop_reason"
			err = j.skip(0)
		}
		return err
	})
	if t.Nodes == nil {
		t.IDs = nil // these are an instance's labels
	}
	if ours && t.Open == nil {
		t.Open = new(false) // our results leave the key out of a closed tour
	}
	return t, err
}

func perStop[T any](j scanner, read func() (T, error)) (list []T, err error) {
	err = j.array(func() error {
		if j.Values++; len(list) == gtsp.MaxNodes {
			return draft.TooManyNodes(j.Source, j.Line)
		}
		element, err := read()
		list = append(list, element)
		return err
	})
	return list, err
}

func (j scanner) flag() (bool, error) {
	token, err := j.scalar()
	yes, ok := table.Flag(token)
	if err == nil && !ok {
		return false, j.Errorf(j.Line, "expected true or false, but found %s", text.Quote(token))
	}
	return yes, err
}
