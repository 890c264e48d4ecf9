package format_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/myrmex-gtsp/myrmex/internal/testkit/testenv"
	"github.com/myrmex-gtsp/myrmex/pkg/format"
	"github.com/myrmex-gtsp/myrmex/pkg/gtsp"
)

// ring is a short list of pairs, in which 1 to 3 and 2 to 4 are last resorts.
const ring = "from,to,km\n1,2,1\n2,3,2\n3,4,3\n4,5,4\n5,6,5\n6,1,6\n1,3,99999\n2,4,99999\n"

// stored returns f as a client gets it back from a coordinator.
func stored(f *format.File) *format.File {
	back := &format.File{Instance: f.Instance}
	must(0, back.UnmarshalLabels(must(f.MarshalLabels())))
	return back
}

func wantStandInNamed(t *testing.T, err error) {
	t.Helper()
	if _, ok := errors.AsType[*gtsp.InfeasibleError](err); !ok || !strings.Contains(err.Error(), "99999 means no route (--no-route none") {
		t.Errorf("got the error %v, want one that names the stand-in and its flag", err)
	}
}

func TestALastResortKeepsItsPriceButIsNoResult(t *testing.T) {
	f, priced := mustRead(t, ring), must(readWith(ring, format.Options{NoRoute: "none"}))
	if !sameInstance(f, priced) {
		t.Error("the stand-in has changed the instance")
	}
	detour := gtsp.Tour{0, 2, 1, 3, 4, 5}
	for _, f := range []*format.File{f, stored(f)} {
		_, err := f.Result(detour)
		wantStandInNamed(t, err)
		if got := must(f.Result(gtsp.Tour{0, 1, 2, 3, 4, 5})).Cost; got != 21 {
			t.Errorf("the ring costs %v", got)
		}
	}
	if got := must(priced.Result(detour)).Cost; got != 200015 {
		t.Errorf("with --no-route none the detour costs %v", got)
	}
}

func TestAStandInThatWouldAttractIsForbidden(t *testing.T) {
	wantOutcomes(t, []outcome{{edit(ring, ",1\n", ",70000\n", ",3\n", ",70000\n", "2,4,99999", "2,4,99999\n1,4,99999"), none, 140017, "99999 means"}})
}

func TestHavingNoTourNamesTheStandIn(t *testing.T) {
	f := mustRead(t, "0,99999,99999\n99999,0,4\n99999,5,0\n")
	for _, f := range []*format.File{f, stored(f)} {
		wantStandInNamed(t, f.Explain(&gtsp.InfeasibleError{Proved: true}))
	}
}

// A campaign's stored rows are found by this digest.
func TestAPublishedListWithLastResortsKeepsItsDigest(t *testing.T) {
	path := testenv.Data(t, "real", "arm-coverage.gtsp")
	got := fmt.Sprintf("%x", sha256.Sum256(must(must(format.ReadFile(path, none)).Instance.MarshalBinary())))
	if got != "f823cde2fe669d55c0224d1ffd542d027f3be3fffe0ad1cec97098651fb907fd" {
		t.Errorf("the digest is %s", got)
	}
}
