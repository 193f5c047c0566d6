package actors

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/base/rng"
	"github.com/roadmlab/roadmlab/internal/base/stopwatch"
	"github.com/roadmlab/roadmlab/internal/control/pcepsession"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/pce"
	"github.com/roadmlab/roadmlab/internal/wire"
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

	queue *packetQueue
}

func newController(n *node, graceful bool) *controller {
	sc, interfaces := n.Scenario, n.Plant.Interfaces[n.index]
	self, transparent := n.Plant.Addrs[n.index], sc.Layer.Continuous()
	c := &controller{
		env:       machine.NewEnv(self, n.now, rng.New(sc.Seed, rng.Jitter, uint64(self), uint64(n.Lives-1)), n.log),
		detectors: map[machine.Port]*machine.Timer{},
		detection: sc.Control.Detection,
	}
	c.env.Load.Processing = sc.Control.Processing
	c.queue = newPacketQueue(c.env, sc.Control.QueueLimit, &n.queue, c.process)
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

// receive takes a packet as it arrives. Keep-alives are acted on at once, so that a long queue never looks
// like a dead peer (RFC 4222 §2, RFC 8370 §4). All else waits its turn.
func (c *controller) receive(in *Input) {
	p := queued{at: in.At, port: in.Port, tag: machine.Unpack(in.Connection), datagram: in.Datagram}
	switch protocol, hello := wire.Peek(in.Datagram); {
	case protocol == ipv4.TCP:
		c.receiveSegment(p)
	case hello:
		c.process(&p)
		c.queue.chargeKeepAlive()
	default:
		c.queue.offer(p)
	}
}

// receiveSegment never drops a segment, as TCP's flow control would have held it at its sender.
func (c *controller) receiveSegment(p queued) {
	c.env.Tag = p.tag
	h, payload, err := ipv4.Parse(p.datagram)
	if err == nil {
		p.act, err = c.pcep.Accept(h, payload)
	}
	c.logMalformed(p.port, err)
	if p.act != nil {
		c.queue.add(p)
	} else {
		c.queue.chargeKeepAlive()
	}
}

func (c *controller) process(p *queued) {
	c.env.Tag = p.tag
	if p.act != nil {
		p.act()
	} else {
		c.logMalformed(p.port, c.dispatch(p.port, p.datagram))
	}
}

// logMalformed logs a malformed message, which gets no reply (RFC 2205 App. B).
func (c *controller) logMalformed(port machine.Port, err error) {
	if err != nil {
		c.env.Log.Warn().Err(err).Uint32("port", uint32(port)).Msg("dropped a packet")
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
	}
	return fmt.Errorf("unexpected IP protocol %d", h.Protocol)
}
