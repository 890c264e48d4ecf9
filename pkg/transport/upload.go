package transport

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"weak"

	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// upload is what an Input was made from. A sweep can take it from the store before
// its job is submitted, if a job with an equal instance has just been deleted.
type upload struct {
	instance   weak.Pointer[gtsp.Instance]
	attachment string
}

// uploads maps each Input to its upload, for as long as the program holds the instance.
var uploads sync.Map

// Upload stores an instance, with an attachment (or nil) that is never read,
// for any number of runs. Equal instances are stored once. What no job refers
// to is swept after an hour, or after a minute while the store is full; a
// submission stores it again if the program still holds the instance. If there
// is no room, the error is ErrStoreFull.
func (c *Client) Upload(ctx context.Context, in *gtsp.Instance, attachment []byte) (Input, error) {
	input, err := c.store(ctx, in, attachment)
	if err != nil {
		return Input{}, fmt.Errorf("storing the instance: %w", advise(err))
	}
	latest := upload{weak.Make(in), string(attachment)}
	if previous, _ := uploads.Swap(input, latest); previous != latest {
		runtime.AddCleanup(in, func(gone upload) { uploads.CompareAndDelete(input, gone) }, latest)
	}
	return input, nil
}

func (c *Client) store(ctx context.Context, in *gtsp.Instance, attachment []byte) (input Input, err error) {
	layout := in.Layout()
	input = Input{Nodes: in.Nodes(), Clusters: in.Clusters(), Coordinates: layout.Positions != nil, Strokes: len(layout.Strokes), Network: layout.Network != nil}
	input.Routed = in.Routing() != nil
	input.Instance, err = c.conn().PutInstance(ctx, in)
	if err == nil {
		input.Attachment, err = c.conn().PutBlob(ctx, attachment)
	}
	return input, err
}

// renew keeps an input from being swept while its job is stored.
func (c *Client) renew(ctx context.Context, input Input) error {
	err := c.conn().RenewBlob(ctx, input.Instance)
	if err == nil {
		err = c.conn().RenewBlob(ctx, input.Attachment)
	}
	if !errors.Is(err, ErrNotFound) {
		return err
	}
	found, _ := uploads.Load(input)
	source, _ := found.(upload)
	in := source.instance.Value()
	if in == nil {
		return errors.New("its instance is no longer stored: upload it again")
	}
	_, err = c.store(ctx, in, []byte(source.attachment))
	return err
}
