package transport_test

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testrig"
	"github.com/myrmex-gtsp/myrmex/pkg/island"
	"github.com/myrmex-gtsp/myrmex/pkg/transport"
)

func TestAnIDMayBeShortenedAtEitherEnd(t *testing.T) {
	t.Parallel()
	client, _ := testrig.Streams(t)
	ctx, runs := testrig.Context(t), testrig.Seeds(t, client, testrig.Instance(t, 3), island.Settings{}, 3)
	portfolio := testrig.Must(client.SubmitCampaign(ctx, transport.CampaignSpec{Runs: runs}))(t).ID
	if got, err := client.Resolve(ctx, portfolio[:8]); got != portfolio {
		t.Errorf("beside its own runs, got %q, %v", got, err)
	}
	const first, second = "abcd0000-0000-4000-8000-000000001111", "abcd0001-0000-4000-8000-000000002222"
	for _, id := range []string{first, second} {
		testrig.Must(client.SubmitCampaign(ctx, transport.CampaignSpec{ID: id, Runs: runs}))(t)
	}
	run := testrig.Must(client.Runs(ctx, first))(t)[1].ID
	for text, want := range map[string]string{"ABCD0001": second, "00001111": first, run[24:]: run, strings.ToUpper(first): first} {
		if got, err := client.Resolve(ctx, text); got != want {
			t.Errorf("%s gave %q, %v; want %s", text, got, err, want)
		}
	}
	for text, want := range map[string]error{"abcd000": transport.ErrAmbiguous, "abc": transport.ErrNotFound, "0000-4000": transport.ErrNotFound, "*": transport.ErrNotFound} {
		if _, err := client.Resolve(ctx, text); !errors.Is(err, want) {
			t.Errorf("%s gave %v, want %v", text, err, want)
		}
	}
}

func TestAKeyMakesOneJobUntilThatIsDeleted(t *testing.T) {
	t.Parallel()
	client, url := testrig.Streams(t)
	ctx, run := testrig.Context(t), testrig.Seeds(t, client, testrig.Instance(t, 3), island.Settings{}, 1)[0]
	run.Once = transport.Once{Key: "monday", Content: "a"}
	var racing errgroup.Group
	for range 8 {
		other := testrig.Connect(t, transport.Options{URL: url})
		racing.Go(func() error { _, err := other.Submit(ctx, run); return err })
	}
	testrig.Check(t, racing.Wait())
	first := testrig.Must(client.Submit(ctx, run))(t).ID
	if jobs, total, _ := client.Jobs(ctx, transport.Page{}); total != 1 || jobs[0].ID != first {
		t.Fatalf("there are %d jobs: %+v", total, jobs)
	}

	run.Once.Content = "b"
	if _, err := client.Submit(ctx, run); !errors.Is(err, transport.ErrKeyReused) {
		t.Errorf("other content gave %v", err)
	}
	testrig.Check(t, errors.Join(client.Cancel(ctx, first), client.Delete(ctx, first)))
	if again := testrig.Must(client.Submit(ctx, run))(t).ID; again == first {
		t.Error("the deleted job's id was used again")
	}
}
