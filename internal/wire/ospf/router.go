package ospf

import (
	"errors"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// PointToPoint is the type of a link between two routers, in router and TE LSAs alike.
const PointToPoint = 1

const (
	routerLinkLen = 12
	tosMetricLen  = 4
)

// Router is the body of a router LSA (RFC 2328 §A.4.2).
type Router struct {
	Flags uint8
	Links []RouterLink
}

// RouterLink is one link of a router LSA. On an unnumbered point-to-point
// link, ID is the neighbour and Data the local interface ID.
type RouterLink struct {
	ID, Data ipv4.Addr
	Type     uint8
	Metric   uint16
}

// Append adds the encoded body to b.
func (r *Router) Append(b []byte) []byte {
	b = be.AppendUint16(append(b, r.Flags, 0), uint16(len(r.Links)))
	for _, l := range r.Links {
		b = be.AppendUint16(append(appendAddrs(b, l.ID, l.Data), l.Type, 0), l.Metric)
	}
	return b
}

var errRouterLength = errors.New("ospf: the links of a router LSA do not match its length")

// Decode reads the body of a router LSA, skipping the obsolete TOS metrics.
func (r *Router) Decode(b []byte) error {
	if len(b) < 4 {
		return errRouterLength
	}
	*r = Router{Flags: b[0]}
	count := be.Uint16(b[2:])
	for b = b[4:]; count > 0; count-- {
		if len(b) < routerLinkLen {
			return errRouterLength
		}
		length := routerLinkLen + tosMetricLen*int(b[9])
		if len(b) < length {
			return errRouterLength
		}
		r.Links = append(r.Links, RouterLink{ID: addr(b), Data: addr(b[4:]), Type: b[8], Metric: be.Uint16(b[10:])})
		b = b[length:]
	}
	if len(b) != 0 {
		return errRouterLength
	}
	return nil
}
