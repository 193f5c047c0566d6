package runner

import (
	"context"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
)

// Otherwise a lab that is saved would replay to another end.
func TestWhatIsDueAsServingEndsIsStillDone(t *testing.T) {
	held := traffic.Request{Number: 1, Name: "c1", From: 0, To: 1, Bidirectional: true, Service: &parse(t).Recovery.Service}
	for want, last := range map[result.State]func(*Controls){
		result.Released: func(c *Controls) { c.Release(held) },
		result.Lost: func(c *Controls) {
			c.InjectFault(scenario.Fault{Kind: scenario.PowerOff, At: c.Now(), Nodes: []int{1}})
		},
	} {
		ctx, end := context.WithCancel(t.Context())
		r, err := Serve(ctx, parse(t), Options{Engine: Virtual}, func(c *Controls) {
			c.Offer(held)
			c.At(time.Second, func() {
				last(c)
				end()
			})
		}, nil)
		end()
		if err != nil || r.Connections[0].State != want {
			t.Errorf("got %+v, %v; want %s", r.Connections, err, want)
		}
	}
}
