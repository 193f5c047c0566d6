package scenario

import (
	"math"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/wire"
)

// The kinds of fault that are deviations: each strikes one packet, or one point between two steps of a controller.
const (
	Drop      FaultKind = "drop"
	Hold      FaultKind = "hold"
	Duplicate FaultKind = "duplicate"
	Restart   FaultKind = "restart"
)

// OnPacket reports whether faults of the kind have a Packet.
func (k FaultKind) OnPacket() bool { return k == Drop || k == Hold || k == Duplicate }

// Deviates reports whether faults of the kind are deviations, which take no time and need no repair.
func (k FaultKind) Deviates() bool { return k.OnPacket() || k == Restart }

// Flow is the packets of one type that one node sends to another.
type Flow struct {
	From, To int
	Type     wire.Kind
}

// Packet names the Nth packet of a flow, counting from 1 at the time of its fault.
type Packet struct {
	Flow
	Nth int
}

// Search limits what an exhaustive search of messages may disturb.
type Search struct {
	From   time.Duration
	Until  time.Duration // 0 means the end of the run
	Types  []wire.Kind   // empty means RSVP and PCEP, without their periodic messages
	Except []wire.Kind   // types to leave out
}

var packetType = func() codec[wire.Kind] {
	var names []string
	for kind := range wire.Kind(wire.Kinds - 1) { // the last kind is for packets that no node sends
		names = append(names, kind.String())
	}
	read := func(name string, v *input.Value) (wire.Kind, error) {
		i, err := find("type of packet", name, names, v, "")
		return wire.Kind(i), err
	}
	return convert(choice("a type of packet", names...), read, wire.Kind.String)
}()

func (f *file) packet(kind FaultKind) codec[Packet] {
	receiver := func(p *Packet) codec[int] {
		return f.node().where(func(to int, v *input.Value) error {
			if to == p.From {
				return v.Errorf("choose two different nodes", "the packet starts and ends at %s", input.Quote(f.Network.Label(to)))
			}
			return nil
		})
	}
	possibleType := packetType.where(func(t wire.Kind, v *input.Value) error {
		if t.OverTCP() && kind != Hold {
			return v.Errorf("use hold, which is what a lost segment comes to", "TCP delivers each PCEP message once, so %q cannot strike one", kind)
		}
		return nil
	})
	keys := func(p *Packet) []key {
		return []key{
			required("from", &p.From, f.node(), "A"),
			required("to", &p.To, receiver(p), "B"),
			required("type", &p.Type, possibleType, "rsvp.path"),
			optional("nth", &p.Nth, integer(1, math.MaxInt32), 1),
		}
	}
	c := record(keys)
	c.write = func(p Packet) string { return writeLine(keys(&p)) }
	return c
}

// deviationKeys are the further keys of a deviation.
func deviationKeys(x *Fault, reason string) []key {
	return []key{
		required("delay", &x.Delay, moment, "3s").onlyIf(x.Kind == Hold || x.Kind == Duplicate, reason),
		sparse("steps", &x.Steps, integer(0, math.MaxInt32)).onlyIf(x.Kind == Restart, reason),
	}
}

// searchKey is the section chaos.search.
func (f *file) searchKey() key {
	s := &f.Chaos.Search
	until := moment.where(func(until time.Duration, v *input.Value) error {
		if until != 0 && until <= s.From {
			return v.Errorf("raise it, or lower from", "until is not after from, which is %s", writeTime(s.From))
		}
		return nil
	})
	return section("search",
		sparse("from", &s.From, f.start()),
		sparse("until", &s.Until, until),
		optional("types", &s.Types, oneOrMore(packetType), nil),
		optional("except", &s.Except, oneOrMore(packetType), nil),
	).writtenIf(s.From != 0 || s.Until != 0 || s.Types != nil || s.Except != nil)
}
