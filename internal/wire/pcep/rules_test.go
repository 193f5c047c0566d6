package pcep

import (
	"reflect"
	"testing"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// RFC 5440 §7.4.1: in a reply, the O bit of the RP object says that the path is loose.
func TestAReplySetsTheLooseFlagOnlyForALoosePath(t *testing.T) {
	const lastFlagsByte, oBit = 11, 0x20 // after the common header, the RP's header and three bytes of flags
	for name, test := range map[string]struct {
		response Response
		loose    bool
	}{
		"loose hops":  {Response{Route: []ipv4.Addr{nodeA, nodeB}}, true},
		"strict hops": {Response{Links: []Link{{Router: nodeA, Port: 1}}}, false},
		"no path":     {Response{NoPath: true}, false},
	} {
		b := (&Message{Type: PCRep, Responses: []Response{test.response}}).Append(nil)
		if loose := b[lastFlagsByte]&oBit != 0; loose != test.loose {
			t.Errorf("%s: the O bit is %v, want %v", name, loose, test.loose)
		}
	}
}

// RFC 5440 §7.6: of several END-POINTS objects, the first is processed and the others are ignored.
func TestOnlyTheFirstEndPointsCounts(t *testing.T) {
	m, err := Decode(build(PCReq, rp+endPoints+"0412000c c0000203 c0000201"))
	if want := []Request{{ID: 5, From: nodeA, To: nodeB}}; err != nil || !reflect.DeepEqual(m.Requests, want) {
		t.Errorf("got %+v, %v; want %+v", m, err, want)
	}
}
