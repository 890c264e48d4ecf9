package dashboard

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

// problem is an error with its HTTP status.
type problem struct {
	status  int
	Message string `json:"error"`
}

func (p problem) Error() string  { return p.Message }
func (p problem) GetStatus() int { return p.status }

func problemf(status int, format string, args ...any) problem {
	return problem{status, fmt.Sprintf(format, args...)}
}

// Huma's own errors are about parameters, for which the API has always answered 400.
func init() {
	huma.NewError = func(status int, message string, causes ...error) huma.StatusError {
		if status == http.StatusUnprocessableEntity {
			status = http.StatusBadRequest
		}
		if cause := errors.Join(causes...); cause != nil {
			message = strings.ReplaceAll(cause.Error(), "\n", "; ")
		}
		return problem{status, message}
	}
}

// withStatus makes a problem of any error.
func withStatus(err error) error {
	status := http.StatusServiceUnavailable
	switch _, has := errors.AsType[problem](err); {
	case err == nil || has:
		return err
	case errors.Is(err, transport.ErrNotFound):
		status = http.StatusNotFound
	case errors.Is(err, transport.ErrAmbiguous):
		status = http.StatusBadRequest
	case hasNoTour(err), errors.Is(err, transport.ErrUnfinished):
		status = http.StatusConflict
	case errors.Is(err, transport.ErrKeyReused):
		status = http.StatusUnprocessableEntity
	case errors.Is(err, transport.ErrStoreFull):
		status = http.StatusInsufficientStorage
	}
	return problem{status, err.Error()}
}

func hasNoTour(err error) bool {
	_, failed := errors.AsType[*transport.Failure](err)
	_, infeasible := errors.AsType[*gtsp.InfeasibleError](err)
	return failed || infeasible || errors.Is(err, transport.ErrNoTour)
}

func writeProblem(w http.ResponseWriter, p problem) {
	body, _ := json.Marshal(p) // a string always encodes
	send(w, p.status, "application/json", append(body, '\n'))
}

// refusingAllBut answers with an error in JSON, which the mux's own refusal is not.
func refusingAllBut(methods ...string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Allow", strings.Join(methods, ", "))
		writeProblem(w, problem{http.StatusMethodNotAllowed, "this route takes " + strings.Join(methods, " or ")})
	})
}
