package scenario

import (
	"math"
	"slices"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

const year = 365 * 24 * time.Hour

// MaxTime bounds every time in a scenario, so that sums and random multiples of them cannot overflow.
const MaxTime = year

// Engines lists what can run a scenario.
var Engines = []string{"live", "virtual", "ideal"}

var (
	moment = duration(0, MaxTime)
	delay  = duration(0, time.Hour)
	// timer is the codec of a repeating timer's period. It cannot be zero, or time would stand still.
	timer     = duration(time.Millisecond, 24*time.Hour)
	channels  = integer(1, spectrum.MaxChannels)
	share     = number("a share", 0, 1)
	direction = choice("a direction", Bidirectional, Unidirectional)
)

// keys is the scenario format. Each key appears once, with its variable, its
// limits and its default, and the one table serves to read and to write.
func (f *file) keys() []key {
	return []key{
		optional("version", new(formatVersion), integer(1, formatVersion), formatVersion),
		optional("name", &f.Name, text, stem(f.path)),
		sparse("description", &f.Description, text),
		optional("seed", &f.Seed, seed, 1),
		sparse("engine", &f.Engine, choice("an engine", Engines...)),
		optional("duration", &f.Duration, moment, 0),
		required("domains", &f.stated.entries, listOf(f.entry()), "[{name: us, network: nsfnet}]").where(f.joinDomains),
		optional("borders", &f.stated.borders, listOf(f.border()), nil).where(f.addBorders),
		optional("layer", &f.Layer, choice("a layer", Opaque, Transparent, Translucent), Opaque),
		section("optics", f.opticsKeys()...).writtenIf(f.Layer == Translucent),
		section("capacity", f.capacityKeys()...),
		section("routing", f.Routing.keys()...),
		section("recovery", f.Recovery.keys()...),
		section("rerouting", f.Rerouting.keys()...).then(f.checkTranslucent),
		section("traffic", f.trafficKeys()...).then(f.resolveChannelsAndLoad).writtenIf(f.Customer.Plan == nil),
		optional("connections", &f.Connections, listOf(f.connection()), nil).where(f.nameConnections).then(f.checkUnits),
		section("service", f.customerKeys()...).then(f.serveCustomer).writtenIf(f.Customer.Ports != nil),
		section("control", f.Control.keys()...).then(f.warnOfUnsafeSignalling),
		derived("risk_groups", &f.RiskGroups, f.riskGroups(), func() []RiskGroup { return slices.Clip(f.stated.inherited) }),
		optional("faults", &f.Faults, listOf(f.fault()), nil),
		optional("random_faults", &f.RandomFaults, listOf(f.randomFaults()), nil).where(f.checkRandomFaults),
		section("chaos", f.chaosKeys()...),
		optional("expect", &f.Expect, listOf(text.where(f.checkExpectation)), nil),
	}
}

func (c *Control) keys() []key {
	return []key{
		optional("delay_per_km", &c.DelayPerKm, duration(0, time.Millisecond), 5*time.Microsecond),
		optional("processing", &c.Processing, delay, 50*time.Microsecond),
		optional("queue_limit", &c.QueueLimit, integer(1, 1_000_000), 10_000),
		optional("switching", &c.Switching, delay, 2*time.Millisecond),
		optional("detection", &c.Detection, delay, 10*time.Millisecond),
		optional("crankback", &c.Crankback, integer(0, 100), 3),
		optional("setup_timeout", &c.SetupTimeout, timer, 2*time.Second),
		optional("in_fibre", &c.InFibre, boolean, false),
		section("lsa", c.LSA.keys()...),
		section("rsvp", c.RSVP.keys()...),
		section("pcep",
			optional("timeout", &c.PCEP.Timeout, timer, time.Second),
			optional("keepalive", &c.PCEP.Keepalive, seconds(time.Minute), 5*time.Second),
		),
	}
}

func (l *LSA) keys() []key {
	dead := seconds(year).where(func(d time.Duration, v *input.Value) error {
		if d <= l.Hello {
			return v.Errorf("make it longer, or leave it out for four times hello",
				"neighbours would be dead before their next hello, which comes every %s", writeTime(l.Hello))
		}
		return nil
	})
	return []key{
		optional("threshold", &l.Threshold, share, 0),
		optional("min_interval", &l.MinInterval, delay, time.Second),
		optional("hello", &l.Hello, seconds(math.MaxUint16*time.Second), 10*time.Second), // RFC 2328 §A.3.2
		derived("dead", &l.Dead, dead, func() time.Duration { return 4 * l.Hello }),
		optional("retransmit", &l.Retransmit, timer, 5*time.Second),
		optional("ack_delay", &l.AckDelay, delay, time.Second),
	}
}

func (r *RSVP) keys() []key {
	// dependent makes a boolean key that requires another, base, to be on. By default it has the same value as base.
	dependent := func(name string, p *bool, base string, on *bool) key {
		return derived(name, p, boolean.where(func(wanted bool, v *input.Value) error {
			if wanted && !*on {
				return v.Errorf("turn "+base+" on, or this off", "%s needs %s", name, base)
			}
			return nil
		}), func() bool { return *on })
	}
	restart := delay.where(func(d time.Duration, v *input.Value) error {
		if d > 0 && r.Hello == 0 {
			return v.Errorf("set hello, or make this 0", "a graceful restart needs Hellos")
		}
		return nil
	})
	hello := delay.where(func(d time.Duration, v *input.Value) error {
		if d > 0 && d < time.Millisecond {
			return v.Errorf("use 1ms or more, or 0 for none", "Hellos cannot be this frequent")
		}
		return nil
	})
	return []key{
		optional("refresh", &r.Refresh, timer, 30*time.Second),
		optional("message_ids", &r.MessageIDs, boolean, true),
		dependent("acks", &r.Acks, "message_ids", &r.MessageIDs),
		dependent("retransmission", &r.Retransmission, "acks", &r.Acks),
		dependent("summary_refresh", &r.SummaryRefresh, "message_ids", &r.MessageIDs),
		optional("bundling", &r.Bundling, boolean, false),
		optional("retransmit_after", &r.RetransmitAfter, timer, 100*time.Millisecond),
		optional("transmissions", &r.Transmissions, integer(1, 12), 8),
		optional("bundle_delay", &r.BundleDelay, delay, time.Millisecond),
		optional("graceful_release", &r.GracefulRelease, boolean, false),
		optional("hello", &r.Hello, hello, time.Second),
		derived("restart_time", &r.RestartTime, restart, func() time.Duration {
			if r.Hello == 0 {
				return 0
			}
			return 10 * time.Second
		}),
		derived("recovery_time", &r.RecoveryTime, timer, func() time.Duration { return max(2*r.RestartTime, time.Second) }),
	}
}

func (f *file) warnOfUnsafeSignalling(*input.Value) error {
	for _, warning := range f.Control.Warnings() {
		f.warnf("%s", warning)
	}
	return nil
}
