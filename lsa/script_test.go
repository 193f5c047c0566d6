package lsa

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
	"github.com/roadmlab/roadmlab/routing"
)

var update = flag.Bool("update", false, "rewrite the transcripts in testdata")

// TestScripts runs each file in testdata. A line that starts with ">" is a
// command, and the indented lines after it are what it must print.
//
// Routers are A, B, C…, with rising IDs. A:2 is A's second port, and also the
// LSA of that link; A:router and A:address are A's other LSAs. A:2#3 is the
// third instance, and A:2#3' that after one restart. Links have 16 channels and a delay of 1 ms.
func TestScripts(t *testing.T) {
	files, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			want, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			got := runScript(t, string(want))
			if *update {
				if err := os.WriteFile(file, []byte(got), 0o600); err != nil {
					t.Fatal(err)
				}
			} else if got != string(want) {
				t.Errorf("the transcript has changed; run with -update and review the diff. It is now:\n%s", got)
			}
		})
	}
}

type script struct {
	*network
	out    strings.Builder
	shown  []string // packet types, and "state"
	drops  []string // such as "A:1 lsack"
	states map[*port]state
}

func runScript(t *testing.T, text string) string {
	s := &script{network: newNetwork(t, 1, 0), states: map[*port]state{}}
	s.observe, s.stepDone = s.printPacket, s.printStates
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, " ") {
			continue
		}
		s.out.WriteString(line)
		if command, ok := strings.CutPrefix(line, ">"); ok {
			words := strings.Fields(command)
			s.do(words[0], words[1:])
		}
	}
	return s.out.String()
}

func (s *script) do(verb string, args []string) {
	const channels, km = 16, 200
	switch verb {
	case "links": // links A-B B-C
		for _, ends := range args {
			s.link(s.node(ends[:1]), s.node(ends[2:]), channels, km)
		}
	case "border":
		s.border(s.node(args[0]), channels, km)
	case "wavelengths":
		s.wavelengths = true
	case "reuse-numbers":
		s.reuseSeqs = true
	case "threshold":
		s.timers.Threshold = parse(s, args[0], func(text string) (float64, error) { return strconv.ParseFloat(text, 64) })
	case "interval":
		s.timers.MinInterval = parse(s, args[0], time.ParseDuration)
	case "show": // what to print from now on
		s.shown = args
	case "start":
		s.start()
	case "run":
		s.run(parse(s, args[0], time.ParseDuration))
	case "crash":
		s.node(args[0]).router = nil
	case "restart":
		s.boot(s.node(args[0]))
	case "busy": // busy A:1 0-3 7: all other channels are free
		s.setBusy(s.port(args[0]), args[1:])
	case "dark", "lit":
		for _, name := range args {
			s.port(name).usable = verb == "lit"
			s.tell(s.port(name))
		}
	case "block", "unblock": // all that these ports send
		for _, name := range args {
			s.port(name).blocked = verb == "block"
		}
	case "drop": // drop A:1 lsack: the next such packet
		s.drops = append(s.drops, strings.Join(args, " "))
	case "exhaust": // bring an LSA to its last sequence number
		p := s.port(args[0])
		s.skipTo(p.node, addressOrigin+slot(p.Port), ospf.MaxSeq)
	case "view":
		s.printView(s.node(args[0]))
	case "database":
		s.printDatabase(s.node(args[0]))
	case "check": // are all routers settled and right?
		s.printCheck()
	default:
		s.t.Fatalf("unknown command %q", verb)
	}
}

func parse[T any](s *script, text string, read func(string) (T, error)) T {
	value, err := read(text)
	if err != nil {
		s.t.Fatal(err)
	}
	return value
}

func (s *script) node(name string) *node {
	for len(s.nodes) <= int(name[0]-'A') {
		s.nodes = append(s.nodes, &node{id: firstRouter + ipv4.Addr(len(s.nodes))})
	}
	return s.nodes[name[0]-'A']
}

func (s *script) port(name string) *port {
	return s.node(name).ports[parse(s, name[2:], strconv.Atoi)-1]
}

func (s *script) setBusy(p *port, runs []string) {
	p.free = spectrum.Full(p.Channels)
	for _, run := range runs {
		first, last, _ := strings.Cut(run, "-")
		for c := parse(s, first, strconv.Atoi); c <= parse(s, cmp.Or(last, first), strconv.Atoi); c++ {
			p.free.Remove(spectrum.Channel(c))
		}
	}
	s.tell(p)
}

func (s *script) printf(format string, args ...any) {
	fmt.Fprintf(&s.out, "  "+format+"\n", args...)
}

func (s *script) printStates(n *node) {
	for _, neighbour := range n.router.neighbours {
		p := n.ports[neighbour.link.Port-1]
		if s.states[p] != neighbour.state && slices.Contains(s.shown, "state") {
			s.printf("%8.3f %s is %v", s.now.Seconds(), portName(p), neighbour.state)
		}
		s.states[p] = neighbour.state
	}
}

func (s *script) printPacket(from *port, at time.Duration, datagram []byte) bool {
	p, fate := decode(s.t, datagram), ""
	if i := slices.Index(s.drops, portName(from)+" "+p.Type.String()); i >= 0 {
		s.drops, fate = slices.Delete(s.drops, i, i+1), " (lost)"
	} else if from.blocked {
		fate = " (lost)"
	}
	if slices.Contains(s.shown, p.Type.String()) {
		s.printf("%8.3f %s > %s %v%s%s", at.Seconds(), portName(from), routerName(from.Peer), p.Type, contents(s.t, p), fate)
	}
	return fate == ""
}

func (s *script) printView(n *node) {
	links := slices.SortedFunc(n.view.Links(), func(a, b routing.Link) int {
		return cmp.Or(cmp.Compare(a.ID.Node, b.ID.Node), cmp.Compare(a.ID.Port, b.ID.Port))
	})
	for _, l := range links {
		text := fmt.Sprintf("%s:%d to %s:%d", routerName(l.ID.Node), l.ID.Port, routerName(l.Reverse.Node), l.Reverse.Port)
		if l.Border {
			text += " border"
		}
		if !l.Up {
			text += " down"
		}
		text += fmt.Sprintf(", %g km, %d of %d free", l.Km, l.Free, l.Capacity)
		if l.Wavelengths != nil {
			text += " " + l.Wavelengths.String()
		}
		s.printf("%s", text)
	}
}

func (s *script) printDatabase(n *node) {
	for _, e := range n.router.db.entries {
		if e.present {
			s.printf("%s age %d", instanceName(e.Header), e.at(s.now).Age)
		}
	}
}

func (s *script) printCheck() {
	verdict := cmp.Or(s.disagreement(), "all are settled and right")
	for _, n := range s.nodes {
		verdict = strings.ReplaceAll(verdict, n.id.String(), routerName(n.id))
	}
	s.printf("%s", verdict)
}
