package runner

import (
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/actors"
	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

// runWithForgedLSA tells Y, in X's name, that X's link to it is down. Y floods nothing back to X, so it stays misled
// until X has refreshed the advertisement twice.
func runWithForgedLSA(t *testing.T, set ...string) []result.Violation {
	t.Helper()
	const x, y = 4, 5
	r, err := Run(t.Context(), parse(t, set...), Options{host: func(cfg actors.Config) (actors.Host, error) {
		host, addr := actors.Virtual(cfg), cfg.Plant.Addrs
		te := ospf.TE{Link: ospf.Link{Type: ospf.PointToPoint, ID: addr[y], LocalID: 1, RemoteID: 1, Metric: ospf.Unusable}}
		p := ospf.Packet{
			Type: ospf.TypeUpdate, Router: addr[x], Generation: 2, // X has entered Init and then ExStart
			LSAs: []ospf.LSA{ospf.NewLSA(ospf.TEKey(addr[x], 1), ospf.External, ospf.InitialSeq+1, te.Append(nil))},
		}
		h := ipv4.Header{Src: addr[x], Dst: ospf.AllSPFRouters, Protocol: ipv4.OSPF}
		host.Inject(y, actors.Input{At: time.Second, Kind: actors.Packet, Port: 1, Datagram: h.Datagram(p.Append(nil))})
		return host, nil
	}})
	if err != nil {
		t.Fatal(err)
	}
	return r.Violations
}

func TestTheRefreshHidesNoStaleDatabase(t *testing.T) {
	const lossy = "faults=[{at: 100ms, crash: D, for: 10ms}]"
	for name, c := range map[string]struct {
		set    []string
		before time.Duration
	}{
		"in a short run":                  {[]string{lossy}, 10 * time.Second},
		"in a run that ends just before":  {[]string{lossy, "duration=29m"}, 6 * time.Minute},
		"in a run that ends long after":   {[]string{lossy, "duration=70m"}, 6 * time.Minute},
		"while traffic keeps others busy": {[]string{lossy, "duration=6m", "traffic={erlangs: 2, holding: 1s, matrix: [[A, C, 1]]}"}, 6 * time.Minute},
	} {
		t.Run(name, func(t *testing.T) {
			v := runWithForgedLSA(t, c.set...)
			if len(v) == 0 || v[0].Invariant != "stale_database" || v[0].AtS > c.before.Seconds() {
				t.Errorf("got %+v", v)
			}
		})
	}
}
