package roadmlab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/render/explain"
)

// runExplained runs a scenario, and tells one connection's story as it goes.
func runExplained(ctx context.Context, sc *scenario.Scenario, opt runner.Options, connection string, w io.Writer) (*Result, error) {
	if w == nil {
		return nil, errors.New("there is a connection to explain, but no Story to write to")
	}
	request, err := findRequest(sc, connection)
	if err != nil {
		return nil, err
	}
	var failed error
	write := func(line string) {
		if failed == nil {
			_, failed = fmt.Fprintln(w, textfmt.Inert(line))
		}
	}
	write(fmt.Sprintf("The story of %s, from %s to %s. Times are in milliseconds.", connection, sc.Network.Label(request.From), sc.Network.Label(request.To)))
	explainer := explain.New(sc, request.Number)
	watch := opt.Watch
	opt.Watch = func(e event.Event) {
		if watch != nil {
			watch(e)
		}
		for _, line := range explainer.Text(e) {
			write(line)
		}
	}
	r, err := runner.Run(ctx, sc, opt)
	if err == nil && failed != nil {
		return nil, fmt.Errorf("cannot write the story: %w", failed)
	}
	return r, err
}

// findRequest finds a request by a named connection's id or, failing that, by its number.
func findRequest(sc *scenario.Scenario, connection string) (traffic.Request, error) {
	number, _ := strconv.ParseUint(strings.TrimPrefix(connection, "request "), 10, 32)
	var ids []string
	for i, c := range sc.Connections {
		ids = append(ids, c.ID)
		if c.ID == connection {
			number = uint64(i + 1)
		}
	}
	mistake := &input.Error{Problem: "there is no connection " + input.Quote(connection) + " to explain", Remedy: "give the id of a named one, or a request's number, from 1"}
	if near := input.Suggest(connection, ids); near != "" {
		mistake.Remedy = fmt.Sprintf("did you mean %q?", near)
	}
	if number == 0 {
		return traffic.Request{}, mistake
	}
	requests := 0
	for r := range traffic.Requests(sc) {
		requests++
		if uint64(r.Number) == number {
			return r, nil
		}
	}
	mistake.Remedy = "the run has " + textfmt.Count(requests, "request")
	return traffic.Request{}, mistake
}
