package lsa

import (
	"fmt"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

func decode(t testing.TB, datagram []byte) *ospf.Packet {
	t.Helper()
	var p ospf.Packet
	if err := p.Decode(datagram[ipv4.HeaderLen:]); err != nil {
		t.Fatal(err)
	}
	return &p
}

func routerName(id ipv4.Addr) string {
	if id == foreigner {
		return "X"
	}
	return string(rune('A' + id - firstRouter))
}

func portName(p *port) string { return fmt.Sprintf("%s:%d", routerName(p.node.id), p.Port) }

func keyName(k ospf.Key) string {
	switch instance, ok := k.TE(); {
	case !ok:
		return routerName(k.Router) + ":router"
	case instance == 0:
		return routerName(k.Router) + ":address"
	default:
		return fmt.Sprintf("%s:%d", routerName(k.Router), instance)
	}
}

func instanceName(h ospf.Header) string {
	number := int64(h.Seq) - int64(ospf.InitialSeq)
	name := fmt.Sprintf("%s#%d%s", keyName(h.Key), number%seqsPerLife+1, strings.Repeat("'", int(number/seqsPerLife)))
	if h.Seq == ospf.MaxSeq {
		name = keyName(h.Key) + "#last"
	}
	if h.Expired() {
		name += "(MaxAge)"
	}
	return name
}

// contents puts a packet's body in words, each after a space.
func contents(t testing.TB, p *ospf.Packet) string {
	words := []string{""}
	for _, id := range p.Hello.Neighbours {
		words = append(words, "hears", routerName(id))
	}
	if p.Type == ospf.TypeDescription {
		words = append(words, []string{"[]", "[MS]", "[M]", "[M MS]", "[I]", "[I MS]", "[I M]", "[I M MS]"}[p.Description.Flags])
	}
	for _, h := range p.Headers {
		words = append(words, instanceName(h))
	}
	for _, k := range p.Requests {
		words = append(words, keyName(k))
	}
	for _, l := range p.LSAs {
		words = append(words, instanceName(l.Header)+offer(t, l))
	}
	return strings.Join(words, " ")
}

// offer says what a link's LSA has free.
func offer(t testing.TB, l ospf.LSA) string {
	if instance, ok := l.TE(); !ok || instance == 0 || l.Expired() {
		return ""
	}
	var te ospf.TE
	if err := te.Decode(l.Body); err != nil {
		t.Fatal(err)
	}
	switch {
	case te.Link.Metric == ospf.Unusable:
		return "=down"
	case te.Link.Switching.Available != nil:
		return "=" + te.Link.Switching.Available.String()
	}
	return fmt.Sprint("=", channels(te.Link.Unreserved[0]))
}
