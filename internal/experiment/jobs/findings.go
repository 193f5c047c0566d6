package jobs

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

// Kinds of finding.
const (
	Invariant = "invariant"
	Expect    = "expect"
	Error     = "error"
)

// Finding is one thing that was wrong with a run.
type Finding struct {
	Cause
	Text string `json:"text"`
}

// Cause is what findings in different runs can have in common. Check is the invariant's name or the expect line.
type Cause struct {
	Kind  string `json:"kind"`
	Check string `json:"check"`
}

// OutOfMemory is the cause of a run that did not fit. Unlike the others, it depends on the machine.
var OutOfMemory = Cause{Kind: Error, Check: "memory"}

// ErrorFinding is the finding for a run that could not finish.
func ErrorFinding(err error) Finding {
	line, _, _ := strings.Cut(err.Error(), "\n") // a stack has addresses, which vary
	cause := Cause{Kind: Error}
	if errors.Is(err, runner.ErrOutOfMemory) {
		cause = OutOfMemory
	}
	return Finding{cause, "the run broke: " + line}
}

// Findings lists all that is wrong in a result, invariants first.
func Findings(r *result.Result) (wrong []Finding) {
	for _, v := range r.Violations {
		wrong = append(wrong, Finding{Cause{Invariant, v.Invariant}, fmt.Sprintf("%s at %.3f s: %s", v.Invariant, v.AtS, v.Detail)})
	}
	for _, e := range r.Expectations {
		if !e.Met {
			wrong = append(wrong, Finding{Cause{Expect, e.Expect}, fmt.Sprintf("not met: %s (found %v)", e.Expect, cmp.Or(e.Actual, any("nothing")))})
		}
	}
	return wrong
}
