// Package transport runs jobs on Myrmex's coordinator and workers, over NATS.
package transport

import (
	"context"
	"errors"

	"github.com/hashicorp/go-hclog"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// Errors that callers tell apart with errors.Is.
var (
	// ErrNotFound means that no job or campaign has the id.
	ErrNotFound = errors.New("not found")
	// ErrNoCoordinator means that no coordinator has ever set up this NATS.
	ErrNoCoordinator = errors.New("no coordinator has ever run on this NATS")
	// ErrNoTour means that a job has no tour yet, or was cancelled in the queue.
	ErrNoTour = errors.New("the job has no tour")
	// ErrUnfinished is Delete's refusal of what is neither final nor cancelled.
	ErrUnfinished = errors.New("not finished")
)

// Options say how to reach NATS.
type Options struct {
	// URL is one address, or several with commas between them.
	URL                    string
	Token, User, Password  string
	CredsFile              string
	TLSCA, TLSCert, TLSKey string
	// Server, if set, is reached inside the process, in place of URL.
	Server *Server
	// KeepTrying makes Connect wait for a NATS that is not up yet.
	KeepTrying bool
	// Logger hears of lost and regained connections. It may be nil.
	Logger hclog.Logger
}

// ServerOptions describe an embedded NATS server.
type ServerOptions struct {
	Listen                 string // host:port (port 0 picks one); empty opens no port
	StoreDir               string // empty keeps everything in memory
	Token, User, Password  string
	TLSCA, TLSCert, TLSKey string
	Logger                 hclog.Logger
}

// Server is a NATS server inside this process.
type Server struct{}

func StartServer(o ServerOptions) (*Server, error) { panic("pending") }
func (s *Server) URL() string                      { panic("pending") }
func (s *Server) Close()                           { panic("pending") }

// Client is safe for concurrent use. Its calls retry through outages until ctx ends, or for 30 s.
type Client struct{}

func Connect(ctx context.Context, o Options) (*Client, error) { panic("pending") }
func (c *Client) Close()                                      { panic("pending") }

// Upload stores an instance, with an attachment (or nil) that is never read.
func (c *Client) Upload(ctx context.Context, in *gtsp.Instance, attachment []byte) (Input, error) {
	panic("pending")
}
func (c *Client) Submit(ctx context.Context, run Run) (Job, error) { panic("pending") }
func (c *Client) SubmitCampaign(ctx context.Context, spec CampaignSpec) (Campaign, error) {
	panic("pending")
}

// Job returns a job, which may be a campaign's run.
func (c *Client) Job(ctx context.Context, id string) (Job, error) { panic("pending") }

// Wait calls changed (if not nil) with the job as it is and as it changes, and returns it once final. A failed job is no error here.
func (c *Client) Wait(ctx context.Context, id string, changed func(Job)) (Job, error) {
	panic("pending")
}

// Result returns the best tour so far (StopReason is empty until the end), ErrNoTour, or a failed job's *Failure.
func (c *Client) Result(ctx context.Context, id string) (Result, error) { panic("pending") }

// Instance and Attachment take Input.Instance, and Input.Attachment or Campaign.Attachment ("" gives nil).
func (c *Client) Instance(ctx context.Context, name string) (*gtsp.Instance, error) { panic("pending") }
func (c *Client) Attachment(ctx context.Context, name string) ([]byte, error)       { panic("pending") }

func (c *Client) Campaign(ctx context.Context, id string) (Campaign, error) { panic("pending") }

// Runs returns a campaign's jobs in the order submitted.
func (c *Client) Runs(ctx context.Context, campaign string) ([]Job, error) { panic("pending") }

// WaitCampaign calls changed (if not nil) with each run as it is and as it changes, and returns all of them, in order, once the campaign is final.
func (c *Client) WaitCampaign(ctx context.Context, id string, changed func(Job)) (Campaign, []Job, error) {
	panic("pending")
}

// Jobs lists jobs outside campaigns, and Campaigns campaigns, newest first, with the total.
func (c *Client) Jobs(ctx context.Context, page Page) ([]Job, int, error)           { panic("pending") }
func (c *Client) Campaigns(ctx context.Context, page Page) ([]Campaign, int, error) { panic("pending") }

// Cancel asks a job or a campaign to end, and returns at once. It does nothing to a final one.
func (c *Client) Cancel(ctx context.Context, id string) error { panic("pending") }

// Delete removes a job or a campaign that is final or cancelled.
func (c *Client) Delete(ctx context.Context, id string) error { panic("pending") }

// Status takes one round trip if a coordinator is alive.
func (c *Client) Status(ctx context.Context) (Status, error) { panic("pending") }
