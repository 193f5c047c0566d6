package sweep

import (
	"slices"
	"strings"

	"github.com/roadmlab/roadmlab/internal/engine/runner"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// Metric is a number that each run yields.
type Metric struct {
	// Path leads to the number in a result, as in an expect line.
	Path string `json:"path"`
	// Label names the metric on its chart. A metric without a label gets no chart.
	Label string `json:"label"`
	// Unit is empty for a plain count or ratio.
	Unit string `json:"unit"`
}

// Share is the unit of a part of a whole.
const Share = "share"

var metricLabels = map[string]string{
	"requests.blocking":                "Blocking probability",
	"requests.by_class.inter.blocking": "Inter-domain blocking probability",
	"requests.by_class.intra.blocking": "Intra-domain blocking probability",
	"requests.crankbacks":              "Crankbacks",
	"setup_ms.p50":                     "Median set-up time",
	"setup_ms.p99":                     "99th percentile of set-up time",
	"restoration.lost":                 "Connections lost",
	"restoration.reroutability":        "Reroutability",
	"restoration.outage_ms.p50":        "Median outage",
	"restoration.outage_ms.p99":        "99th percentile of outage",
	"protection.working_hops":          "Hops of a working route",
	"protection.backup_hops":           "Hops of a backup",
	"protection.shared_hops":           "Shared links of a backup",
	"protection.channels_in_use":       "Channels in use",
	"requests.fairness":                "Fairness by path length (Jain's index)",
	"availability":                     "Availability",
	"overhead.bytes":                   "Control traffic",
	"overhead.messages":                "Control traffic",
}

// units maps the last word of a key to its unit.
var units = map[string]string{
	"ms": "ms", "s": "s", "seconds": "s", "km": "km", "bytes": "bytes", "messages": "messages", "channels": "channels",
	"erlangs": "Erlangs", "penalty": "Erlangs", "blocking": Share, "availability": Share, "reroutability": Share, "share": Share,
}

var keyLabels = map[string]string{
	"traffic.erlangs":          "Offered load (Erlangs)",
	"traffic.load":             "Offered load ratio",
	"traffic.holding":          "Mean holding time",
	"capacity.channels":        "Channels on each link",
	"capacity.mean_channels":   "Mean channels on a link",
	"capacity.load":            "Projected load ratio",
	"capacity.dimension":       "Dimensioning",
	"routing.policy":           "Routing policy",
	"routing.threshold":        "Admission threshold",
	"routing.interdomain":      "Inter-domain routing",
	"recovery.scheme":          "Recovery scheme",
	"recovery.mcfp":            "Maximum conditional failure probability",
	"control.crankback":        "Crankback limit",
	"control.processing":       "Processing time for a message",
	"control.lsa.threshold":    "Advertisement threshold (share of channels)",
	"control.lsa.min_interval": "Least interval between advertisements",
	"engine":                   "Engine",
	"layer":                    "Layer",
}

// KeyLabel says what a scenario's key stands for, on a chart.
func KeyLabel(key string) string {
	if label, known := keyLabels[key]; known {
		return label
	}
	return withUnit(key, unitOf(key))
}

// MetricAt describes the number at a path.
func MetricAt(path string) Metric {
	m := Metric{Path: path, Label: path, Unit: unitOf(path)}
	if label, known := metricLabels[path]; known {
		m.Label = label
	}
	return m
}

// unitOf looks at the last key of a path, or at the one before a percentile or an index.
func unitOf(path string) string {
	for _, key := range slices.Backward(strings.Split(path, ".")) {
		if key != "max" && strings.Trim(key, "p0123456789") != "" {
			return units[key[strings.LastIndex(key, "_")+1:]]
		}
	}
	return ""
}

func withUnit(label, unit string) string {
	if unit == "" || unit == Share {
		return label
	}
	return label + " (" + unit + ")"
}

// defaultMetrics lists the metrics of a sweep that names none, the leading one first. Each is used only if it matters
// in the scenario.
var defaultMetrics = []struct {
	path    string
	matters func(*scenario.Scenario) bool
}{
	{"requests.blocking", func(sc *scenario.Scenario) bool { return hasTraffic(sc) || !hasPackets(sc) && !hasFaults(sc) }},
	{"requests.by_class.inter.blocking", func(sc *scenario.Scenario) bool { return hasTraffic(sc) && len(sc.Network.Domains) > 1 }},
	{"availability", hasFaults},
	{"overhead.bytes", hasPackets},
	{"setup_ms.p50", func(sc *scenario.Scenario) bool { return hasPackets(sc) && (hasTraffic(sc) || len(sc.Connections) > 0) }},
}

func hasPackets(sc *scenario.Scenario) bool { return sc.Engine != runner.Ideal }

func hasFaults(sc *scenario.Scenario) bool { return len(sc.Faults)+len(sc.RandomFaults) > 0 }

func hasTraffic(sc *scenario.Scenario) bool { return sc.Traffic.Erlangs > 0 }
