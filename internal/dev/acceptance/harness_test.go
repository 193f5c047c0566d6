package acceptance

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab"
	"github.com/roadmlab/roadmlab/internal/engine/catalog"
	"github.com/roadmlab/roadmlab/internal/model/plant"
	"github.com/roadmlab/roadmlab/internal/wire/pcap"
)

var (
	schemes    = []string{"CSR", "E2E", "nE2E"}
	layers     = []string{"opaque", "transparent"}
	directions = []string{"bidirectional", "unidirectional"}
)

// inQuickSample picks, by their indices, three combinations that have every scheme, layer and direction among them.
func inQuickSample(scheme, layer, direction int) bool {
	return layer == scheme%2 && direction == scheme/2
}

// instant takes every delay out of a scenario, so that each decision is made on an exact view.
var instant = []string{
	"control.delay_per_km=0", "control.processing=0", "control.switching=0", "control.detection=0", "control.lsa.min_interval=0",
}

// longTimeouts keeps a slow machine's lag from being taken for message loss on the live
// engine, where each retransmission would then add to the lag.
var longTimeouts = []string{
	"control.setup_timeout=5m", "control.pcep.timeout=5m", "control.lsa.hello=1h", "control.lsa.retransmit=1h",
	"control.rsvp={refresh: 1h, retransmit_after: 1h, hello: 0}",
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

// list writes the change that sets a key to a list.
func list(key string, items []string) string { return key + "=[" + strings.Join(items, ", ") + "]" }

// tempFile puts a scenario or capture in a temporary file.
func tempFile(t *testing.T, name, content string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(file, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

// plantOf returns a scenario's network, with its router IDs and ports.
func plantOf(t *testing.T, scenario string) *plant.Plant {
	t.Helper()
	network, err := catalog.Network(scenario)
	if err != nil {
		t.Fatal(err)
	}
	return plant.New(network)
}

// play runs a scenario, and fails the test if an invariant breaks or a node complains of a packet.
func play(t *testing.T, opt roadmlab.Options, scenario string, changes ...string) *roadmlab.Result {
	t.Helper()
	s, err := roadmlab.Load(scenario, changes...)
	if err != nil {
		t.Fatal(err)
	}
	var warnings bytes.Buffer
	opt.Log = zerolog.New(zerolog.SyncWriter(&warnings)).Level(zerolog.WarnLevel)
	r, err := roadmlab.Run(t.Context(), s, opt)
	if err != nil {
		t.Fatal(err)
	}
	if !r.Passed() || r.Interrupted || r.Wall.Dropped > 0 || warnings.Len() > 0 {
		t.Fatalf("violations %+v, expectations %+v, wall %+v, warnings:\n%.2000s", r.Violations, r.Expectations, r.Wall, &warnings)
	}
	return r
}

func virtual(t *testing.T, scenario string, changes ...string) *roadmlab.Result {
	t.Helper()
	return play(t, roadmlab.Options{Engine: "virtual"}, scenario, changes...)
}

// recording is a run with its capture.
type recording struct {
	*roadmlab.Result
	pcap []byte
}

func record(t *testing.T, opt roadmlab.Options, scenario string, changes ...string) recording {
	t.Helper()
	var pcap bytes.Buffer
	opt.Capture = &pcap
	r := play(t, opt, scenario, changes...)
	return recording{r, pcap.Bytes()}
}

func (r recording) frames(t *testing.T) (frames []pcap.Frame) {
	t.Helper()
	for frame, err := range pcap.Read(bytes.NewReader(r.pcap)) {
		if err != nil {
			t.Fatal(err)
		}
		frames = append(frames, frame)
	}
	return frames
}

// slowlyEnough repeats a run at ever lower speeds until it has done what the test
// is about. On a busy machine, a live run's faults can overtake its set-ups.
func slowlyEnough(t *testing.T, run func(speed float64) (eventful bool)) {
	t.Helper()
	for _, speed := range []float64{4, 1, 0.25, 0.05} {
		if run(speed) {
			return
		}
	}
	t.Fatal("the run was uneventful at every speed")
}

const busyScenario = "testdata/busy.yaml"

// busyEnds leaves every domain but the lone node with interior nodes that end no connection.
var busyEnds = []string{"west/w1", "west/w4", "west/w3", "middle/m2", "middle/m8", "east/e3", "east/e6", "east/e1"}

// call is a connection of the busy scenario. Its tunnel ID is its index plus 1.
type call struct{ from, to string }

// busyCalls draws the connections of the busy scenario, of both directions, and writes the change that adds them.
func busyCalls() ([]call, string) {
	var (
		calls []call
		items []string
	)
	for i, r := 0, seeded(1); i < 50; i++ {
		ends := r.Perm(len(busyEnds))
		c := call{busyEnds[ends[0]], busyEnds[ends[1]]}
		calls = append(calls, c)
		items = append(items, fmt.Sprintf("{from: %s, to: %s, at: %dms, for: %dms, direction: %s}",
			c.from, c.to, i/2*80, 100+r.IntN(900), directions[r.IntN(2)]))
	}
	return calls, list("connections", items)
}

// busy records a run of the busy scenario in which set-ups crank back, and connections are restored and revert.
func busy(t *testing.T, engine string, changes ...string) (r recording) {
	t.Helper()
	_, connections := busyCalls()
	changes = append(changes, connections)
	if engine == "live" {
		changes = slices.Concat(changes, longTimeouts, []string{"duration=2500ms"})
	}
	slowlyEnough(t, func(speed float64) bool {
		r = record(t, roadmlab.Options{Engine: engine, Speed: speed}, busyScenario, changes...)
		return r.Requests.Crankbacks > 0 && r.Restoration.Restored > 0 && r.Restoration.Reverted > 0
	})
	return r
}
