package jobs

import (
	"errors"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/model/result"
)

func TestFindingsListViolationsAndThenUnmetExpectations(t *testing.T) {
	got := Findings(&result.Result{
		Expectations: []result.Expectation{
			{Expect: "availability == 1", Actual: 0.5},
			{Expect: "requests.offered > 0", Actual: 3, Met: true},
			{Expect: "restoration.restored > 0", Actual: 0},
			{Expect: "connections.c9.state == up"},
		},
		Violations: []result.Violation{{Invariant: "double_booked", AtS: 1.25, Detail: "channel 3 serves two"}},
	})
	want := []Finding{
		{Cause{Invariant, "double_booked"}, "double_booked at 1.250 s: channel 3 serves two"},
		{Cause{Expect, "availability == 1"}, "not met: availability == 1 (found 0.5)"},
		{Cause{Expect, "restoration.restored > 0"}, "not met: restoration.restored > 0 (found 0)"},
		{Cause{Expect, "connections.c9.state == up"}, "not met: connections.c9.state == up (found nothing)"},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestASoundResultHasNoFindings(t *testing.T) {
	if got := Findings(&result.Result{Expectations: []result.Expectation{{Met: true}}}); len(got) > 0 {
		t.Errorf("got %q", got)
	}
}

// A stack holds addresses, which would make the reports of two equal campaigns differ.
func TestAnErrorsFindingLeavesOutItsStack(t *testing.T) {
	got := ErrorFinding(errors.New("a node panicked\ngoroutine 7 [running]:\nmain.f(0xc000012345)"))
	if want := (Finding{Cause{Kind: Error}, "the run broke: a node panicked"}); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
