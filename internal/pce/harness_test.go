package pce_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/pcepsession"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
)

const (
	nodeA ipv4.Addr = 0xC0000201 + iota
	nodeB
	nodeC
	pceAddr
)

const (
	keepalive    = 30 * time.Second
	setupTimeout = 5 * time.Second
	moment       = time.Second // long enough for the PCE's own pauses, and shorter than every time-out
)

func control() scenario.Control {
	return scenario.Control{SetupTimeout: setupTimeout, PCEP: scenario.PCEP{Timeout: 2 * time.Second, Keepalive: keepalive}}
}

// peer plays the far end of a PCEP session with the node under test, one packet at a time.
type peer struct {
	t        *testing.T
	addr     ipv4.Addr
	tcp      ipv4.Segment // the header of the peer's next segment
	env      *machine.Env // of the node under test
	endpoint *pcepsession.Endpoint
}

func newPeer(t *testing.T, addr, underTest ipv4.Addr) *peer {
	env := machine.NewEnv(underTest, 0, rand.New(rand.NewPCG(1, 2)), zerolog.Nop())
	return &peer{t: t, addr: addr, env: env, endpoint: pcepsession.New(env)}
}

func (p *peer) send(m pcep.Message) {
	p.t.Helper()
	data := m.Append(nil)
	header := ipv4.Header{Src: p.addr, Dst: p.env.Self, Protocol: ipv4.TCP}
	p.must(p.endpoint.Receive(header, p.tcp.Append(nil, p.addr, p.env.Self, data)))
	p.tcp.Seq += uint32(len(data))
}

// expect lets time pass, and checks the types of the messages that the node has sent since the last call.
func (p *peer) expect(after time.Duration, want string) (messages []*pcep.Message) {
	p.t.Helper()
	p.env.Advance(p.env.Now() + after)
	var types []string
	for _, out := range p.env.Sent() {
		header, payload, err := ipv4.Parse(out.Datagram)
		p.must(err)
		tcp, data, err := ipv4.ParseSegment(header, payload)
		p.must(err)
		m, err := pcep.Decode(data)
		p.must(err)
		if m.Type == pcep.Open && tcp.DstPort == pcep.Port { // the node has begun a new connection
			p.tcp = ipv4.Segment{SrcPort: pcep.Port, DstPort: tcp.SrcPort, Seq: tcp.Ack}
		}
		messages = append(messages, m)
		types = append(types, m.Type.String())
	}
	if got := strings.Join(types, " "); got != want {
		p.t.Fatalf("by %v the node sent %q, want %q", p.env.Now(), got, want)
	}
	return messages
}

func (p *peer) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}
