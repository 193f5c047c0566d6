// Package pcep encodes and decodes the Path Computation Element Protocol (RFC 5440),
// with the reports and updates of a stateful PCE (RFC 8231).
package pcep

import (
	"fmt"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// Port is the TCP port on which a PCE listens.
const Port = 4189

// Type is a message type (RFC 5440 §6.1).
type Type uint8

// Message types.
const (
	Open      Type = 1
	Keepalive Type = 2
	PCReq     Type = 3
	PCRep     Type = 4
	PCNtf     Type = 5
	PCErr     Type = 6
	Close     Type = 7
	PCRpt     Type = 10 // RFC 8231 §6
	PCUpd     Type = 11
)

var typeNames = [256]string{
	Open: "Open", Keepalive: "Keepalive", PCReq: "PCReq", PCRep: "PCRep", PCNtf: "PCNtf", PCErr: "PCErr", Close: "Close",
	PCRpt: "PCRpt", PCUpd: "PCUpd",
}

// String returns the RFC's name for the type, as in "PCReq".
func (t Type) String() string {
	if name := typeNames[t]; name != "" {
		return name
	}
	return fmt.Sprintf("type %d", uint8(t))
}

// Message is any PCEP message. Only the fields of its type are used.
type Message struct {
	Type      Type
	Session   Session    // Open
	Requests  []Request  // PCReq
	Responses []Response // PCRep
	States    []State    // PCRpt, PCUpd
	Reason    uint8      // Close (RFC 5440 §7.17)
	Code      Code       // PCNtf, PCErr
}

// Code is the type of a notification or error, in the high byte, and its value (RFC 5440 §7.14, §7.15).
type Code uint16

// NoExplanation is the plainest reason to close a session.
const NoExplanation = 1

// Session is the content of an OPEN object (RFC 5440 §7.3). Times are in seconds.
type Session struct {
	Keepalive, DeadTimer uint8
	ID                   uint8
	Stateful             bool // LSPs may be reported and updated: RFC 8231 §7.1.1
}

// Metric is the type of a METRIC object (RFC 5440 §7.8).
type Metric uint8

// Metric types.
const (
	TEMetric Metric = 2
	HopCount Metric = 3
)

// Request asks for the cost of a path: RP, END-POINTS, BANDWIDTH, and a METRIC with the C flag.
type Request struct {
	ID            uint32
	Bidirectional bool
	From, To      ipv4.Addr
	Bandwidth     float32 // bytes a second
	Metric        Metric
	// LSP, if set, names an LSP (RFC 8231 §6.4). With the Delegated flag the request asks the PCE to make room for
	// it, and without, for the links that it takes now.
	LSP *LSP
}

// Response answers one request: RP, then either NO-PATH, or an ERO and a METRIC.
type Response struct {
	ID     uint32
	NoPath bool
	// UnknownSource, with NoPath, says that the PCE knows nothing of where the path would start (RFC 5440 §7.5).
	UnknownSource bool
	// Route is the ERO, as loose IPv4 hops. Between domains it holds the two ends alone.
	Route []ipv4.Addr
	// Links holds the ERO's strict hops, after Route. They are never sent to another domain.
	Links  []Link
	Metric Metric
	Cost   float32
}
