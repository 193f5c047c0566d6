package fabric_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

type change struct {
	fabric.CrossConnect
	connected bool
}

// The model is an array of outputs, so its order is the one that Table promises. With so few endpoints,
// random commands often repeat a cross-connect, replace an output's input, or bridge an input.
func TestTheSwitchAgreesWithAnArrayOfOutputs(t *testing.T) {
	const ports, channels = 3, 3
	endpoint := func(i int) fabric.Endpoint {
		return fabric.Endpoint{Port: machine.Port(i / channels), Channel: spectrum.Channel(i % channels)}
	}
	var model [ports * channels]*fabric.CrossConnect
	var got, want []change
	disconnect := func(out int) {
		if model[out] != nil {
			want = append(want, change{*model[out], false})
		}
		model[out] = nil
	}
	s := fabric.New(func(x fabric.CrossConnect, connected bool) { got = append(got, change{x, connected}) })
	draw := rand.New(rand.NewPCG(1, 2))
	for step := range 2000 {
		got, want = nil, nil
		out := draw.IntN(len(model))
		switch command := draw.IntN(20); {
		case command == 0:
			s.Clear()
			for i := range model {
				disconnect(i)
			}
		case command < 6:
			s.Disconnect(endpoint(out))
			disconnect(out)
		default:
			x := fabric.CrossConnect{In: endpoint(draw.IntN(2)), Out: endpoint(out), Connection: draw.Uint32N(2), Regenerated: draw.IntN(2) == 0}
			s.Connect(x)
			if model[out] == nil || *model[out] != x {
				want = append(want, change{x, true})
			}
			model[out] = &x
		}
		var table []fabric.CrossConnect
		for _, x := range model {
			if x != nil {
				table = append(table, *x)
			}
		}
		if !slices.Equal(got, want) || !slices.Equal(s.Table(), table) {
			t.Fatalf("step %d: reported %v and holds %v, want %v and %v", step, got, s.Table(), want, table)
		}
	}
}

func TestEndpointsSayWhatTheyAre(t *testing.T) {
	for want, e := range map[string]fabric.Endpoint{"client 7": fabric.Client(7), "port 2 channel 7": {Port: 2, Channel: 7}} {
		if e.String() != want {
			t.Errorf("got %q, want %q", e, want)
		}
	}
}
