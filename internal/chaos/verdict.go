package chaos

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/roadmlab/roadmlab/internal/result"
	"github.com/roadmlab/roadmlab/internal/scenario"
)

// verdict is one thing that was wrong with a run.
type verdict struct {
	cause
	text string
}

// cause is what stays the same while a failure is shrunk.
type cause struct{ kind, check string }

// judge plays a scenario, and returns all that was wrong, invariants first. The
// result is nil if the run broke, and there is nothing at all if ctx has ended.
func (c *campaign) judge(ctx context.Context, sc *scenario.Scenario) (r *result.Result, wrong []verdict) {
	broke := func(reason any) []verdict {
		line, _, _ := strings.Cut(fmt.Sprint(reason), "\n") // a stack has addresses, which vary
		return []verdict{{cause{kind: Error}, "the run broke: " + line}}
	}
	defer func() {
		if reason := recover(); reason != nil {
			r, wrong = nil, broke(reason)
		}
	}()
	if ctx.Err() != nil {
		return nil, nil
	}
	r, err := c.play(ctx, sc)
	switch {
	case err != nil:
		return nil, broke(err)
	case r.Interrupted:
		return nil, nil
	}
	for _, v := range r.Violations {
		wrong = append(wrong, verdict{cause{Invariant, v.Invariant}, fmt.Sprintf("%s at %.3f s: %s", v.Invariant, v.AtS, v.Detail)})
	}
	for _, e := range r.Expectations {
		if !e.Met {
			wrong = append(wrong, verdict{cause{Expect, e.Expect}, fmt.Sprintf("not met: %s (found %v)", e.Expect, cmp.Or(e.Actual, any("nothing")))})
		}
	}
	return r, wrong
}
