package actors

import (
	"fmt"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/base/stopwatch"
	"github.com/roadmlab/roadmlab/internal/control/pcepsession"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/pce"
	"github.com/roadmlab/roadmlab/lsa"
	"github.com/roadmlab/roadmlab/multidomain"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// controller is a node's protocols, wired together. They know the node's own
// links and the domain-level graph; the rest they learn from packets.
type controller struct {
	env     *machine.Env
	view    routing.View
	ospf    *lsa.Router
	pcep    *pcepsession.Endpoint
	router  *multidomain.Router
	speaker *signaling.Speaker

	detectors map[machine.Port]*machine.Timer
	detection time.Duration

	// Packets wait in the inbox for a single processor, which spends the processing time on each.
	inbox []Input
	// served is the index of the next packet in inbox.
	served     int
	processor  *machine.Timer
	processing time.Duration
	queue      *Queue
}

func newController(n *node, graceful bool) *controller {
	sc, interfaces := n.Scenario, n.Plant.Interfaces[n.index]
	self, transparent := n.Plant.Addrs[n.index], sc.Layer.Continuous()
	c := &controller{
		env:        machine.NewEnv(self, n.now, rng.New(sc.Seed, rng.Jitter, uint64(self), uint64(n.Lives-1)), n.log),
		detectors:  map[machine.Port]*machine.Timer{},
		detection:  sc.Control.Detection,
		queue:      &n.queue,
		processing: sc.Control.Processing,
	}
	c.processor = c.env.NewTimer(c.processNext)
	c.ospf = lsa.New(c.env, lsa.Config{
		Interfaces: interfaces, Wavelengths: transparent, RiskGroups: n.groupsAt(n.index), Timers: sc.Control.LSA, Restarts: n.Lives - 1,
	}, &c.view)
	c.pcep = pcepsession.New(c.env)
	c.router = multidomain.NewRouter(c.env, n.routing[n.Plant.Nodes[n.index].Domain], &c.view, c.pcep)
	cfg := signaling.Config{
		Interfaces:  interfaces,
		Transparent: transparent,
		Control:     sc.Control,
		Recovery:    sc.Recovery,
		Rerouting:   sc.Rerouting,
		Seed:        sc.Seed,
		Restarts:    n.Lives - 1,
		Graceful:    graceful,
		Switch:      n.fabric,
		Router:      c.router,
		LinkState:   c.ospf,
		Report:      n.report,
	}
	cfg.Planned = sc.Customer.Plan != nil
	if sc.Layer == scenario.Translucent {
		cfg.Pool = new(sc.Optics.PoolOf(n.index))
	}
	if sc.HasPCE() {
		client := c.joinPCE(n)
		cfg.PCC = client
		c.speaker = signaling.New(c.env, cfg)
		client.Speaker = c.speaker
	} else {
		c.speaker = signaling.New(c.env, cfg)
	}
	c.router.Segment = c.speaker.Segment
	return c
}

// joinPCE makes the node a client of its domain's PCE, which runs on the domain's first node as a
// composite PCE (RFC 4655 §5.1).
func (c *controller) joinPCE(n *node) *pce.Client {
	sc, host := n.Scenario, n.Plant.Blocks[n.Plant.Nodes[n.index].Domain]+1
	if host == c.env.Self {
		pce.NewServer(c.env, c.pcep, sc, &c.view, stopwatch.Read, n.report)
	}
	return pce.NewClient(c.env, c.pcep, host, &sc.Control)
}

func (c *controller) handle(in *Input) {
	c.env.Tag = machine.Tag{}
	c.router.Advance(c.env.Now())
	switch in.Kind {
	case Packet:
		c.receive(in)
	case Connect:
		c.speaker.Connect(in.order())
	case Release:
		c.speaker.Release(in.Connection)
	case Reroute:
		c.speaker.Reroute(in.Connection)
	case Drain, Undrain:
		c.speaker.SetDrained(in.Port, in.Kind == Drain)
	case LightLost, LightBack:
		c.watchLight(in.Port, in.Kind == LightBack)
	}
}

// watchLight tells the speaker of a change once it has lasted for the detection time. A shorter one goes unnoticed.
func (c *controller) watchLight(port machine.Port, lit bool) {
	c.detectors[port].Stop()
	c.detectors[port] = c.env.After(c.detection, func() { c.speaker.SetLight(port, lit) })
}

func (c *controller) receive(packet *Input) {
	if c.processing == 0 {
		c.process(packet)
		return
	}
	c.inbox = append(c.inbox, *packet)
	c.queue.MaxLength = max(c.queue.MaxLength, c.waiting()-1)
	c.processor.StartIfIdle(c.processing)
}

// waiting counts the packets that have not been processed yet.
func (c *controller) waiting() int { return len(c.inbox) - c.served }

func (c *controller) processNext() {
	packet := c.inbox[c.served]
	wait := max(c.env.Now()-c.processing-packet.At, 0)
	c.queue.Packets++
	c.queue.Wait += wait
	c.queue.MaxWait = max(c.queue.MaxWait, wait)
	c.served++
	if c.served >= c.waiting() {
		c.inbox = slices.Delete(c.inbox, 0, c.served)
		c.served = 0
	}
	c.process(&packet)
	if c.waiting() > 0 {
		c.processor.Start(c.processing)
	}
}

func (c *controller) process(packet *Input) {
	c.env.Tag = machine.Unpack(packet.Connection)
	if err := c.dispatch(packet.Port, packet.Datagram); err != nil {
		// A malformed message is logged, and gets no reply (RFC 2205 App. B).
		c.env.Log.Warn().Err(err).Uint32("port", uint32(packet.Port)).Msg("dropped a packet")
	}
}

func (c *controller) dispatch(port machine.Port, datagram []byte) error {
	h, payload, err := ipv4.Parse(datagram)
	switch {
	case err != nil:
		return err
	case h.Protocol == ipv4.OSPF:
		return c.ospf.Receive(port, h.Src, payload)
	case h.Protocol == ipv4.RSVP:
		return c.speaker.Receive(port, h.Src, payload)
	case h.Protocol == ipv4.TCP:
		return c.pcep.Receive(h, payload)
	}
	return fmt.Errorf("unexpected IP protocol %d", h.Protocol)
}
