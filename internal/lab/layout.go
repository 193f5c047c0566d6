package lab

import (
	"net/http"
	"sync"

	"github.com/roadmlab/roadmlab/internal/network/maplayout"
)

// places says where to draw the network.
type places struct {
	Nodes   []maplayout.Point `json:"nodes"` // in the order of Network.Nodes
	Domains []domainBox       `json:"domains"`
}

type domainBox struct {
	Name string `json:"name"`
	maplayout.Box
}

// layout serves the positions for the map. They are computed on the first request, outside the emulation's goroutine.
func (l *Lab) layout() route {
	draw := sync.OnceValue(func() places {
		network := l.session.sc.Network
		drawn := maplayout.Of(network)
		p := places{Nodes: drawn.Nodes}
		for i, box := range drawn.Domains {
			p.Domains = append(p.Domains, domainBox{network.Domains[i], box})
		}
		return p
	})
	return func(w http.ResponseWriter, _ *http.Request) error { return answer(w, draw(), nil) }
}
