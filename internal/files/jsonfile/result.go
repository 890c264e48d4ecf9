package jsonfile

import (
	"github.com/myrmex-gtsp/myrmex/internal/files/text"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ReadTour reads the tour of a result.
func ReadTour(src *text.Source) (tour gtsp.Tour, err error) {
	j := scanner{text.NewScanner(src)}
	err = j.object(func(key string) (err error) {
		if key == "tour" {
			tour, err = j.nodes()
			return err
		}
		return j.skip(0)
	})
	return tour, err
}
