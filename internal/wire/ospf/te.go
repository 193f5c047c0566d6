package ospf

import (
	"errors"
	"fmt"
	"math"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/node/risk"
)

// Top-level TLVs (RFC 3630 §2.4).
const (
	tlvRouterAddress = 1
	tlvLink          = 2
)

// Sub-TLVs of a link.
const (
	subLinkType      = 1 // RFC 3630 §2.5
	subLinkID        = 2
	subLocalAddrs    = 3
	subRemoteAddrs   = 4
	subMetric        = 5
	subMaxBandwidth  = 6
	subMaxReservable = 7
	subUnreserved    = 8
	subGroup         = 9
	subIdentifiers   = 11 // RFC 4203 §1
	subSwitching     = 15
	subRiskGroups    = 16
	subRemoteAS      = 21 // RFC 5392 §3.3
	subRemoteASBR    = 22
	subSpare         = 32768 // experimental: RFC 3630 §6
	subEquipment     = 32769
)

// subLengths has the length of each sub-TLV whose length is fixed.
var subLengths = [...]int{
	subLinkType: 1, subLinkID: 4, subMetric: 4, subMaxBandwidth: 4, subMaxReservable: 4,
	subUnreserved: bandwidthsLen, subGroup: 4, subIdentifiers: 8, subRemoteAS: 4, subRemoteASBR: 4,
}

// Unusable is the TE metric of a link that must take no new connection (RFC 4203 §2).
const Unusable = math.MaxUint32

// TE is the body of a TE LSA. RFC 3630 allows it a router address or a link;
// routers older than the RFC send both.
type TE struct {
	// RouterAddress is 0 if it is absent.
	RouterAddress ipv4.Addr
	// Link has a Type of 0 if it is absent.
	Link Link
}

// Link is one direction of a TE link. Bandwidths are in bytes a second.
type Link struct {
	Type                        uint8
	ID                          ipv4.Addr // the router at the far end
	Metric                      uint32
	MaxBandwidth, MaxReservable float32
	Unreserved                  Bandwidths

	// The rest are left out when zero.
	LocalAddrs, RemoteAddrs []ipv4.Addr
	Group                   uint32
	LocalID, RemoteID       uint32
	// Switching is the last descriptor, if the link has several.
	Switching  Switching
	RemoteAS   uint32
	RemoteASBR ipv4.Addr
	RiskGroups []uint32
	Spare      risk.Spare
	Equipment  Equipment
}

// Equipment counts the router's free transponders and regenerators, in a sub-TLV of our own. Present says that
// the sub-TLV is there, and Sited that the router has regenerators, free or not.
type Equipment struct {
	Present, Sited             bool
	Transponders, Regenerators uint16
}

// Append adds the encoded body to b.
func (te *TE) Append(b []byte) []byte {
	if te.RouterAddress != 0 {
		b = appendTLV(b, tlvRouterAddress, te.RouterAddress)
	}
	if te.Link.Type == 0 {
		return b
	}
	b, start := openTLV(b, tlvLink)
	return closeTLV(te.Link.append(b), start)
}

func (l *Link) append(b []byte) []byte {
	b, start := openTLV(b, subLinkType)
	b = closeTLV(append(b, l.Type), start)
	b = appendTLV(b, subLinkID, l.ID)
	if len(l.LocalAddrs) > 0 {
		b = appendTLV(b, subLocalAddrs, l.LocalAddrs...)
	}
	if len(l.RemoteAddrs) > 0 {
		b = appendTLV(b, subRemoteAddrs, l.RemoteAddrs...)
	}
	b = appendTLV(b, subMetric, l.Metric)
	b = appendTLV(b, subMaxBandwidth, math.Float32bits(l.MaxBandwidth))
	b = appendTLV(b, subMaxReservable, math.Float32bits(l.MaxReservable))
	b, start = openTLV(b, subUnreserved)
	b = closeTLV(l.Unreserved.append(b), start)
	if l.Group != 0 {
		b = appendTLV(b, subGroup, l.Group)
	}
	if l.LocalID != 0 || l.RemoteID != 0 {
		b = appendTLV(b, subIdentifiers, l.LocalID, l.RemoteID)
	}
	if l.Switching.Capability != 0 {
		b, start = openTLV(b, subSwitching)
		b = closeTLV(l.Switching.append(b), start)
	}
	if len(l.RiskGroups) > 0 {
		b = appendTLV(b, subRiskGroups, l.RiskGroups...)
	}
	if l.RemoteAS != 0 {
		b = appendTLV(b, subRemoteAS, l.RemoteAS)
	}
	if l.RemoteASBR != 0 {
		b = appendTLV(b, subRemoteASBR, l.RemoteASBR)
	}
	if e := l.Equipment; e.Present {
		flags := uint32(0)
		if e.Sited {
			flags = 1
		}
		b = appendTLV(b, subEquipment, flags, uint32(e.Transponders)<<16|uint32(e.Regenerators))
	}
	return appendSpare(b, &l.Spare)
}

// Decode reads the body of a TE LSA, skipping the TLVs that it does not know.
func (te *TE) Decode(b []byte) error {
	*te = TE{}
	for len(b) > 0 {
		kind, value, rest, err := cutTLV(b)
		switch {
		case err != nil:
		case kind == tlvLink:
			err = te.Link.decode(value)
		case kind == tlvRouterAddress && len(value) != 4:
			err = fmt.Errorf("a router address of %d bytes", len(value))
		case kind == tlvRouterAddress:
			te.RouterAddress = addr(value)
		}
		if err != nil {
			return fmt.Errorf("ospf: TE LSA: %w", err)
		}
		b = rest
	}
	return nil
}

func (l *Link) decode(b []byte) error {
	if l.Type != 0 {
		return errors.New("more than one link")
	}
	for len(b) > 0 {
		kind, value, rest, err := cutTLV(b)
		if err != nil {
			return err
		}
		if err := l.decodeSub(int(kind), value); err != nil {
			return fmt.Errorf("link sub-TLV %d: %w", kind, err)
		}
		b = rest
	}
	if l.Type == 0 || l.ID == 0 {
		return errors.New("a link lacks its type or ID")
	}
	return nil
}

func (l *Link) decodeSub(kind int, b []byte) error {
	if kind < len(subLengths) && subLengths[kind] != 0 && subLengths[kind] != len(b) {
		return errLength
	}
	switch kind {
	case subLinkType:
		l.Type = b[0]
	case subLinkID:
		l.ID = addr(b)
	case subLocalAddrs:
		l.LocalAddrs = decodeAddrs(nil, b)
		return expectEnd(b[4*len(l.LocalAddrs):])
	case subRemoteAddrs:
		l.RemoteAddrs = decodeAddrs(nil, b)
		return expectEnd(b[4*len(l.RemoteAddrs):])
	case subMetric:
		l.Metric = be.Uint32(b)
	case subMaxBandwidth:
		l.MaxBandwidth = float(b)
	case subMaxReservable:
		l.MaxReservable = float(b)
	case subUnreserved:
		l.Unreserved.decode(b)
	case subGroup:
		l.Group = be.Uint32(b)
	case subIdentifiers:
		l.LocalID, l.RemoteID = be.Uint32(b), be.Uint32(b[4:])
	case subSwitching:
		return l.Switching.decode(b)
	case subRiskGroups:
		for l.RiskGroups = nil; len(b) >= 4; b = b[4:] {
			l.RiskGroups = append(l.RiskGroups, be.Uint32(b))
		}
		return expectEnd(b)
	case subEquipment:
		if len(b) != 8 {
			return errLength
		}
		l.Equipment = Equipment{true, b[3]&1 != 0, be.Uint16(b[4:]), be.Uint16(b[6:])}
	case subSpare:
		return decodeSpare(b, &l.Spare)
	case subRemoteAS:
		l.RemoteAS = be.Uint32(b)
	case subRemoteASBR:
		l.RemoteASBR = addr(b)
	}
	return nil
}
