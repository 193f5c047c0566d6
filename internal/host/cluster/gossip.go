package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"net"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/memberlist"
	"github.com/rs/zerolog"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/secret"
)

// Gossip keeps track of which processes are alive.
type Gossip struct {
	list *memberlist.Memberlist
	stop context.CancelFunc
	self Member
	meta []byte

	mu sync.Mutex
	// members holds copies, since memberlist's own records may change while they are read.
	members map[string]Member
	refusal error
}

// syncEvery is how often two members compare their whole lists.
const syncEvery = 3 * time.Second

// StartGossip listens, and keeps trying to join a.Join.
func (a Access) StartGossip(self Member, logger zerolog.Logger) (*Gossip, error) {
	g := &Gossip{self: self, members: map[string]Member{}}
	g.meta, _ = json.Marshal(self) // plain strings and numbers cannot fail
	if len(g.meta) > memberlist.MetaMaxSize {
		return nil, &input.Error{
			Problem: "the worker's name and domain are too long",
			Remedy:  fmt.Sprintf("shorten them by %d bytes", len(g.meta)-memberlist.MetaMaxSize),
		}
	}
	cfg, err := a.gossipConfig()
	if err != nil {
		return nil, err
	}
	cfg.Name = self.ID
	cfg.Delegate = delegate{g}
	cfg.Events = delegate{g}
	cfg.Logger = log.New(debugWriter{logger}, "", 0)
	g.list, err = memberlist.Create(cfg)
	if err != nil {
		return nil, fmt.Errorf("cannot gossip on %s: %w", cmp.Or(a.Gossip, "loopback"), err)
	}
	var ctx context.Context
	ctx, g.stop = context.WithCancel(context.Background())
	if len(a.Join) > 0 {
		go g.keepJoining(ctx, a.Join)
	}
	return g, nil
}

// gossipConfig notices a dead process in about a second, and may take a slow one for dead.
func (a Access) gossipConfig() (cfg *memberlist.Config, err error) {
	cfg = memberlist.DefaultLANConfig()
	cfg.ProbeInterval = 150 * time.Millisecond
	cfg.ProbeTimeout = 100 * time.Millisecond
	cfg.GossipInterval = 100 * time.Millisecond
	cfg.SuspicionMult = 4
	cfg.SuspicionMaxTimeoutMult = 1
	cfg.AwarenessMaxMultiplier = 2
	cfg.PushPullInterval = syncEvery
	cfg.TCPTimeout = 2 * time.Second
	cfg.EnableCompression = false // Compression costs more than it saves on so few bytes.
	cfg.SecretKey, err = a.key()
	if err != nil {
		return nil, err
	}
	bind, err := net.ResolveTCPAddr("tcp", cmp.Or(a.Gossip, "127.0.0.1:0"))
	if err != nil {
		return nil, fmt.Errorf("cannot gossip on %s: %w", a.Gossip, err)
	}
	cfg.BindPort, cfg.AdvertisePort = bind.Port, bind.Port
	if bind.IP != nil {
		cfg.BindAddr = bind.IP.String()
	}
	if a.Advertise != "" {
		advertise, err := net.ResolveTCPAddr("tcp", a.Advertise)
		if err != nil {
			return nil, fmt.Errorf("cannot advertise %s: %w", a.Advertise, err)
		}
		cfg.AdvertiseAddr = advertise.IP.String()
		cfg.AdvertisePort = advertise.Port
	}
	return cfg, nil
}

// keyErrorText recognises a wrong key by the error's text, because memberlist has no error values.
var keyErrorText = regexp.MustCompile(`could decrypt|encryption is (not )?configured`)

// keepJoining never stops, as a process at one of the addresses may come late, or again, and know of no other.
func (g *Gossip) keepJoining(ctx context.Context, addresses []string) {
	for {
		_, err := g.list.Join(addresses)
		pause := syncEvery
		if !slices.ContainsFunc(g.Members(), func(m Member) bool { return m.Worker != g.self.Worker }) {
			// A worker without an orchestrator, or the reverse, tries again sooner.
			pause = 3 * retryEvery
			if err != nil && keyErrorText.MatchString(err.Error()) {
				g.mu.Lock()
				g.refusal = &input.Error{
					Problem: fmt.Sprintf("refused by the gossip at %s: the key is wrong or missing", strings.Join(addresses, ", ")),
					Remedy:  "check " + secret.GossipKey + " or --gossip-key-file",
				}
				g.mu.Unlock()
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

// Members lists the other processes that are alive, by name.
func (g *Gossip) Members() []Member {
	g.mu.Lock()
	defer g.mu.Unlock()
	return slices.SortedFunc(maps.Values(g.members), Member.Compare)
}

// Refusal returns an error if this process cannot join because its key is wrong or missing.
func (g *Gossip) Refusal() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.refusal
}

// Address is where others can join this process.
func (g *Gossip) Address() string { return g.list.LocalNode().Address() }

// Leave tells the other members that this one is leaving, and stops.
func (g *Gossip) Leave() {
	g.stop()
	// If the others do not hear of it, they will notice soon enough.
	_ = g.list.Leave(200 * time.Millisecond)
	_ = g.list.Shutdown()
}

// delegate is called by memberlist, with its lock held: it must not call back.
type delegate struct{ *Gossip }

func (d delegate) NotifyJoin(n *memberlist.Node) {
	m := Member{ID: n.Name}
	// An ID goes into NATS subjects, so it must be one of ours.
	plain := m.ID != "" && strings.Trim(m.ID, "abcdefghijklmnopqrstuvwxyz234567") == ""
	if json.Unmarshal(n.Meta, &m) == nil && plain && m.ID != d.self.ID {
		d.mu.Lock()
		defer d.mu.Unlock()
		d.members[m.ID] = m
	}
}

func (d delegate) NotifyLeave(n *memberlist.Node) {
	d.mu.Lock()
	defer d.mu.Unlock()
	delete(d.members, n.Name)
}

func (d delegate) NotifyUpdate(n *memberlist.Node) { d.NotifyJoin(n) }
func (d delegate) NodeMeta(int) []byte             { return d.meta }
func (delegate) NotifyMsg([]byte)                  {}
func (delegate) GetBroadcasts(int, int) [][]byte   { return nil }
func (delegate) LocalState(bool) []byte            { return nil }
func (delegate) MergeRemoteState([]byte, bool)     {}

// debugWriter takes memberlist's log, whose errors are everyday events when processes come and go.
type debugWriter struct{ log zerolog.Logger }

func (w debugWriter) Write(line []byte) (int, error) {
	w.log.Debug().Msg(strings.TrimSpace(string(line)))
	return len(line), nil
}
