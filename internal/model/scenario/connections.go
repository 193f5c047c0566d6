package scenario

import (
	"cmp"
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/expect"
)

// start is the codec of the time at which something happens.
func (f *file) start() codec[time.Duration] {
	return moment.where(func(at time.Duration, v *input.Value) error {
		if f.Duration > 0 && at > f.Duration {
			return v.Errorf("move it earlier, remove it, or lengthen the duration", "%s is after the run ends, at %s", writeTime(at), writeTime(f.Duration))
		}
		return nil
	})
}

func (f *file) connection() codec[Connection] {
	return record(func(c *Connection) []key {
		return append([]key{
			sparse("id", &c.ID, identifier),
			required("from", &c.From, f.node(), "nsf/Seattle"),
			required("to", &c.To, f.node(), "nsf/Atlanta"),
			optional("at", &c.At, f.start(), 0),
			optional("for", &c.For, moment, 0),
			optional("direction", &c.Direction, direction, f.Traffic.Direction),
			optional("reroute_at", &c.RerouteAt, oneOrMore(f.start()), nil).writtenIf(c.RerouteAt != nil),
		}, f.serviceKeys(&c.Service)...)
	}).where(func(c Connection, v *input.Value) error {
		if c.From == c.To {
			return v.Get("to").Errorf("choose two different nodes", "the connection starts and ends at %s", input.Quote(f.Network.Label(c.From)))
		}
		return nil
	})
}

// nameConnections gives each connection without an id the name c1, c2 and so on, by its position in the list.
func (f *file) nameConnections(list *input.Value) error {
	taken := map[string]bool{}
	for i := range f.Connections {
		c := &f.Connections[i]
		c.ID = cmp.Or(c.ID, fmt.Sprint("c", i+1))
		if taken[c.ID] {
			return list.Items[i].Errorf("give each an id of its own", "two connections are called %s", input.Quote(c.ID))
		}
		taken[c.ID] = true
	}
	return nil
}

func (f *file) checkExpectation(line string, v *input.Value) error {
	ids := make([]string, len(f.Connections))
	for i, c := range f.Connections {
		ids[i] = c.ID
	}
	return errorAt(expect.Validate(line, ids, f.Network.Domains, f.Traffic.ClassNames()...), v)
}
