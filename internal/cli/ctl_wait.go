package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/lab"
	"github.com/roadmlab/roadmlab/internal/model/expect"
	"github.com/roadmlab/roadmlab/internal/model/result"
)

const pollEvery = 50 * time.Millisecond

// waiter is what "ctl wait" is waiting for.
type waiter struct {
	*ctl
	conditions []string
	settled    bool
	timeout    lab.Duration

	up       bool // the lab has answered a health check
	verdicts []result.Expectation
}

// unmet is a reason to go on waiting.
type unmet struct{ error }

func (c *ctl) wait() *cobra.Command {
	w := &waiter{ctl: c, timeout: lab.Duration(time.Minute), verdicts: []result.Expectation{}}
	cmd := c.verb("wait [CONDITION]...", "Wait until the lab is up, and conditions hold", func(cmd *cobra.Command, args []string) error {
		w.conditions = args
		if err := w.poll(cmd.Context()); err != nil {
			return err
		}
		return show(cmd, c.json, w.verdicts, "")
	})
	cmd.Args = cobra.ArbitraryArgs
	cmd.Long = `Wait until the lab is up, and every condition holds. A condition is written as a
line of a scenario's "expect", about the result so far. At the time-out, exit with 1.`
	cmd.Example = `  orchestrator ctl wait
  orchestrator ctl wait 'connections.c1.state == up' 'duration_s >= 10'
  orchestrator ctl wait --settled`
	cmd.Flags().BoolVar(&w.settled, "settled", false, "also wait until nothing is being signalled, and every database is true")
	cmd.Flags().Var(timeFlag{&w.timeout}, "timeout", "give up after `TIME` on the wall clock; 0 for never")
	return cmd
}

func (w *waiter) poll(ctx context.Context) error {
	if w.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(w.timeout))
		defer cancel()
	}
	reason := errors.New("the lab has not answered")
	for ; ctx.Err() == nil; time.Sleep(pollEvery) {
		err := w.check(ctx)
		_, mistaken := errors.AsType[*input.Error](err)
		_, waiting := errors.AsType[unmet](err)
		switch {
		case err == nil || mistaken || refused(err):
			return err
		case ctx.Err() != nil:
		case waiting || !w.up:
			reason = err
		default:
			return runError(err)
		}
	}
	return exit{statusFailed, fmt.Errorf("gave up after %v: %w", time.Duration(w.timeout), reason)}
}

func (w *waiter) check(ctx context.Context) error {
	if !w.up {
		if err := w.client.Health(ctx); err != nil {
			return err
		}
		w.up = true
	}
	if len(w.conditions) > 0 {
		var r result.Result
		if err := w.client.Call(ctx, "/v1/counters", nil, &r); err != nil {
			return err
		}
		if err := w.judge(&r); err != nil {
			return err
		}
	}
	if !w.settled {
		return nil
	}
	var reasons []string
	err := w.client.Call(ctx, "/v1/unsettled", nil, &reasons)
	if len(reasons) > 0 {
		return unmet{errors.New(reasons[0])}
	}
	return err
}

// namesConnection finds the id in a condition, as that connection may be yet to come.
var namesConnection = regexp.MustCompile(`\bconnections\.([^.\s=!<>]+)`)

func (w *waiter) judge(r *result.Result) error {
	var ids, domains []string
	for _, c := range r.Connections {
		ids = append(ids, c.ID)
	}
	for _, d := range r.Domains {
		domains = append(domains, d.Name)
	}
	for _, line := range w.conditions {
		for _, match := range namesConnection.FindAllStringSubmatch(line, -1) {
			ids = append(ids, match[1])
		}
		if err := expect.Validate(line, ids, domains); err != nil {
			return err
		}
	}
	w.verdicts = expect.Check(w.conditions, r)
	for _, v := range w.verdicts {
		if !v.Met {
			return unmet{fmt.Errorf("%s is not met (found %v)", v.Expect, cmp.Or(v.Actual, any("nothing")))}
		}
	}
	return nil
}
