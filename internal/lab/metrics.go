package lab

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/wire"
)

// reading is the lab at one moment, as a prometheus.Collector.
type reading struct {
	*result.Result
	up, dark, pending, faults int
}

func (s *session) reading() reading {
	r := reading{Result: s.Result(), pending: s.Metrics.Pending(), faults: len(s.Damage.Active())}
	r.up, r.dark = s.Metrics.CountConnections()
	return r
}

func (l *Lab) metrics() route {
	process := prometheus.NewRegistry()
	process.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return func(w http.ResponseWriter, r *http.Request) error {
		now, err := readState(r.Context(), l, (*session).reading)
		if err != nil {
			return err
		}
		emulation := prometheus.NewRegistry()
		emulation.MustRegister(now)
		promhttp.HandlerFor(prometheus.Gatherers{emulation, process}, promhttp.HandlerOpts{}).ServeHTTP(w, r)
		return nil
	}
}

// Describe implements prometheus.Collector.
func (r reading) Describe(out chan<- *prometheus.Desc) { prometheus.DescribeByCollect(r, out) }

// Collect implements prometheus.Collector. Every series is there from the start, so that no rate misses a first count.
func (r reading) Collect(out chan<- prometheus.Metric) {
	m := meter(out)
	r.collectRequests(m)
	r.collectOverhead(m)
	r.collectWall(m)

	s := r.Restoration
	m.counters("outages_total", "Outages that are over, by how they ended.", "outcome",
		series{"restored": float64(s.Restored), "lost": float64(s.Lost), "departed": float64(s.Departed)})
	m.gauges("outage_seconds", "Length of the outages that ended in restoration.", "stat", seconds(s.OutageMs))
	m.gauge("availability_ratio", "Share of the accepted connections' time with light.", r.Availability)
	m.counter("faults_total", "Faults injected.", float64(r.FaultsInjected))
	m.gauge("faults_active", "Faults under way.", float64(r.faults))
	m.counter("violations_total", "Invariants broken, up to the number that a result lists.", float64(len(r.Violations)))
	m.counter("emulated_seconds_total", "Emulated time since the network converged.", r.DurationS)
}

func (r reading) collectRequests(m meter) {
	causes := series{}
	for _, cause := range result.Causes {
		causes[cause] = float64(r.Requests.ByCause[cause])
	}
	m.counters("requests_total", "Requests answered, warm-up aside.", "outcome",
		series{"accepted": float64(r.Requests.Accepted), "blocked": float64(r.Requests.Blocked)})
	m.counters("blocked_total", "Requests blocked.", "cause", causes)
	m.gauge("blocking_ratio", "Share of all requests so far that were blocked.", r.Requests.Blocking.Blocking)
	m.counter("crankbacks_total", "Attempts made after a refusal.", float64(r.Requests.Crankbacks))
	m.gauges("setup_seconds", "Time from a request to its acceptance.", "stat", seconds(r.SetupMs))
	m.gauges("connections", "Connections that are open.", "state",
		series{string(result.Up): float64(r.up), string(result.Lost): float64(r.dark), string(result.Pending): float64(r.pending)})
}

func (r reading) collectOverhead(m meter) {
	messages, bytes := series{}, series{}
	for kind := range wire.Kind(wire.Kinds) {
		volume := r.Overhead.ByType[kind.String()]
		messages[kind.String()], bytes[kind.String()] = float64(volume.Messages), float64(volume.Bytes)
	}
	m.counters("messages_total", "Control messages sent.", "type", messages)
	m.counters("message_bytes_total", "Bytes in their IP datagrams.", "type", bytes)
}

func (r reading) collectWall(m meter) {
	workers := series{"alive": 0, "lost": 0}
	for _, w := range r.Wall.Workers {
		if w.Lost {
			workers["lost"]++
		} else {
			workers["alive"]++
		}
	}
	m.gauges("workers", "Worker processes that have taken part.", "state", workers)
	m.gauges("lag_seconds", "How late inputs have been handled, in emulated time.", "stat", series{"p99": r.Wall.LagMs / 1000, "max": r.Wall.MaxLagMs / 1000})
	m.counter("held_seconds_total", "Time for which the clocks were held so as to catch up.", r.Wall.HeldS)
	m.counter("dropped_packets_total", "Packets lost to full mailboxes, or with NATS out of reach.", float64(r.Wall.Dropped))
}

func seconds(ms result.Spread) series {
	return series{"p50": ms.P50 / 1000, "p99": ms.P99 / 1000, "max": ms.Max / 1000}
}

// series gives a metric's value for each value of its label.
type series map[string]float64

type meter chan<- prometheus.Metric

func (m meter) counter(name, help string, value float64) {
	m.counters(name, help, "", series{"": value})
}

func (m meter) gauge(name, help string, value float64) { m.gauges(name, help, "", series{"": value}) }

func (m meter) counters(name, help, label string, s series) {
	m.emit(prometheus.CounterValue, name, help, label, s)
}

func (m meter) gauges(name, help, label string, s series) {
	m.emit(prometheus.GaugeValue, name, help, label, s)
}

func (m meter) emit(kind prometheus.ValueType, name, help, label string, s series) {
	for key, value := range s {
		labels := prometheus.Labels{}
		if label != "" {
			labels[label] = key
		}
		m <- prometheus.MustNewConstMetric(prometheus.NewDesc("roadmlab_"+name, help, nil, labels), kind, value)
	}
}
