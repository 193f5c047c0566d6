package main

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/engine/runner"
)

type benchmark struct {
	name              string
	baseline, subject job
	measures          []measure
}

func (b benchmark) jobs() []job { return []job{b.baseline, b.subject} }

type job struct {
	title   string
	oneCore bool
	do      func() (figures, error)
}

type measure struct {
	name string
	of   func(figures) float64
}

var (
	seconds     = measure{"seconds", func(f figures) float64 { return f.Seconds }}
	converged   = measure{"seconds to converge", func(f figures) float64 { return f.Converged }}
	peak        = measure{"peak memory, MB", func(f figures) float64 { return f.PeakMB }}
	messages    = measure{"million messages", func(f figures) float64 { return float64(f.Messages) / 1e6 }}
	messageRate = measure{"million messages a second", func(f figures) float64 { return float64(f.Messages) / f.Seconds / 1e6 }}
	messageSize = measure{"bytes a message", func(f figures) float64 { return float64(f.Bytes) / float64(f.Messages) }}
	requestRate = measure{"million requests a second", func(f figures) float64 { return float64(f.Requests) / f.Seconds / 1e6 }}
	lag         = measure{"lag p99, ms", func(f figures) float64 { return f.LagMs }}
	held        = measure{"seconds that the clocks were held", func(f figures) float64 { return f.HeldS }}
)

// busy is the network of the two-domain testbed, under heavier traffic.
const busy = `
engine: %s
domains: [{name: nsf, network: nsfnet}, {name: arpa, network: arpanet}]
borders: [[nsf/Palo-Alto, arpa/San Francisco], [nsf/Princeton, arpa/Washington], [nsf/Houston, arpa/Houston]]
traffic: {erlangs: 150, holding: 1s, requests: %d}
control: {lsa: {min_interval: %s}}`

// domains damps its advertisements, as an operator would. By default each request would have about a hundred LSAs flooded.
const domains = `
domains: [{name: as, count: %d, network: {mesh: 50}}]
engine: %s
traffic: {erlangs: %d, holding: %s, requests: %d}
random_faults: [{kind: cut, count: %d}]
control: {lsa: {threshold: 0.1, min_interval: 5s}}`

const holding = `
engine: virtual
domains: [{network: nsfnet}]
capacity: {channels: 4000}
traffic: {erlangs: %d, holding: 60s}
duration: 180s`

const policy = `
engine: ideal
domains: [{network: arpanet}]
capacity: {dimension: sd, mean_channels: 120, load: 0.9}
routing: {policy: %s}
traffic: {load: 0.9, requests: %d}`

func benchmarks() []benchmark {
	const saturating = 1000 // a speed that no machine keeps up with
	network := "{mesh: 754, degree: 2.385}"
	if *large != "" {
		network = strconv.Quote(*large)
	}
	growth := []measure{messages, seconds, peak}
	return []benchmark{
		{"live-rate", job{title: "bare relay", do: relay},
			play("34 nodes, flat out", saturating, busy, "live", 5000, "0s"), []measure{messageRate, messageSize}},
		{"live-size", play("100 nodes in 2 domains", 1, domains, 2, "live", 200, "2s", 1000, 0),
			play("1,000 in 20", 1, domains, 20, "live", 200, "2s", 1000, 0), []measure{converged, peak, lag, held}},
		{"virtual-rate", job{title: "bare event queue", oneCore: true, do: eventQueue},
			play("34 nodes", 1, busy, "virtual", 10_000, "0s").onOneCore(), []measure{messageRate}},
		{"virtual-size", play("1,000 nodes in 20 domains", 1, domains, 20, "virtual", 100, "1s", 1000, 1),
			play("10,000 in 200", 1, domains, 200, "virtual", 1000, "1s", 10_000, 1), growth},
		{"one-domain", play("75 nodes", 1, "{domains: [{network: coronet-conus}], engine: virtual, duration: 2s}"),
			play("754 nodes", 1, "{domains: [{name: large, network: %s}], engine: virtual, duration: 2s}", network), []measure{converged, messages, peak}},
		{"ideal-rate", play("fixed routes", 1, policy, "fixed", 10_000_000).onOneCore(),
			play("CAR-M", 1, policy, "car-m", 10_000_000).onOneCore(), []measure{requestRate}},
		{"requests", play("10,000 requests", 1, busy, "virtual", 10_000, "1s"), play("100,000", 1, busy, "virtual", 100_000, "1s"), growth},
		{"connections", play("1,000 connections", 1, holding, 1000), play("10,000", 1, holding, 10_000), growth},
		{"ideal-requests", play("1 million requests", 1, policy, "car-m", 1_000_000), play("10 million", 1, policy, "car-m", 10_000_000), []measure{seconds, peak}},
	}
}

func (j job) onOneCore() job {
	j.oneCore = true
	return j
}

// play returns a job that times a whole run, including its start, every check, and its result.
func play(title string, speed float64, format string, args ...any) job {
	return job{title: title, do: func() (f figures, err error) {
		sc, err := catalog.Parse("benchmark", fmt.Appendf(nil, format, args...), nil)
		if err != nil {
			return f, err
		}
		began, opt := time.Now(), runner.Options{Engine: sc.Engine, Speed: speed}
		if sc.Engine != runner.Ideal {
			opt.Watch = func(event.Event) {
				if f.Converged == 0 {
					f.Converged = time.Since(began).Seconds()
				}
			}
		}
		r, err := runner.Run(context.Background(), sc, opt)
		if err != nil {
			return f, err
		}
		if !r.Passed() || r.Wall.Dropped > 0 {
			return f, fmt.Errorf("the run dropped %d packets, and broke %+v", r.Wall.Dropped, r.Violations)
		}
		f.Seconds, f.Messages, f.Bytes, f.Requests = time.Since(began).Seconds(), r.Overhead.Messages, r.Overhead.Bytes, r.Requests.Offered
		f.LagMs, f.HeldS = r.Wall.LagMs, r.Wall.HeldS
		return f, nil
	}}
}
