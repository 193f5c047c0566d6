package lab

import (
	"fmt"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// This file has the API's requests and responses. openapi.yaml describes each field, and a test checks that the two
// agree.

// Duration is a time as a scenario writes it, such as "1.5s".
type Duration time.Duration

// MarshalText implements encoding.TextMarshaler.
func (d Duration) MarshalText() ([]byte, error) { return []byte(time.Duration(d).String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	if err != nil || parsed < 0 || parsed > scenario.MaxTime {
		return fmt.Errorf("%s is not a time from 0 to a year; write it like 10ms, 1.5s or 2m", input.Quote(string(text)))
	}
	*d = Duration(parsed)
	return nil
}

// Connect asks for a connection.
type Connect struct {
	From           string   `json:"from"`
	To             string   `json:"to"`
	ID             string   `json:"id,omitempty"`
	For            Duration `json:"for,omitempty"`
	Unidirectional bool     `json:"unidirectional,omitempty"`
	// These default to the scenario's settings.
	Recovery string   `json:"recovery,omitempty"`
	MCFP     *float64 `json:"mcfp,omitempty"`
	Units    int      `json:"units,omitempty"`
}

// Release asks for the end of a connection.
type Release struct {
	ID string `json:"id"`
}

// Repair asks for the end of the cuts between two nodes.
type Repair struct {
	A string `json:"a"`
	B string `json:"b"`
	// Link picks one of several parallel links, counting from 1. 0 means all of them.
	Link int `json:"link,omitempty"`
}

// Cut asks for the fibres between two nodes to be cut.
type Cut struct {
	Repair
	For Duration `json:"for,omitempty"`
}

// Restart asks for the end of a crash.
type Restart struct {
	Node string `json:"node"`
}

// Crash asks for the loss of a controller, or with Power of its switch too.
type Crash struct {
	Restart
	Power bool     `json:"power,omitempty"`
	For   Duration `json:"for,omitempty"`
}

// Undrain asks for the end of a drain: of the links between A and B, or of the node A if there is no B.
type Undrain struct {
	A    string `json:"a"`
	B    string `json:"b,omitempty"`
	Link int    `json:"link,omitempty"`
}

// Drain asks for connections to be moved off a node or some links, for maintenance.
type Drain struct {
	Undrain
	For Duration `json:"for,omitempty"`
}

// Reroute asks for a named connection to be moved.
type Reroute struct {
	ID string `json:"id"`
}

// Rerouted is the answer to Reroute.
type Rerouted struct {
	Moved      bool       `json:"moved"`
	Connection Connection `json:"connection"`
}

// Change is the answer to a cut, a crash or a drain, or to the end of one.
type Change struct {
	TimeS  float64  `json:"time_s"`
	Text   string   `json:"text"`
	Faults []string `json:"faults"` // all the faults that are now under way
}

// Connection is a connection as it stands in the switches.
type Connection struct {
	result.Connection
	From           string `json:"from"`
	To             string `json:"to"`
	Unidirectional bool   `json:"unidirectional"`
	Links          []int  `json:"links"` // the links of its route, as indices into Network.Links
}

// Network is the present state of the network.
type Network struct {
	Scenario string   `json:"scenario"`
	TimeS    float64  `json:"time_s"`
	Nodes    []Node   `json:"nodes"`
	Links    []Link   `json:"links"`
	Faults   []string `json:"faults"`
}

// Node is a switch and its controller.
type Node struct {
	Name    string   `json:"name"`
	Domain  string   `json:"domain"`
	Address string   `json:"address"`
	Lat     *float64 `json:"lat,omitempty"`
	Lon     *float64 `json:"lon,omitempty"`
	State   string   `json:"state"` // running, crashed or off
}

// Link is a pair of fibres: from A to B, and back.
type Link struct {
	A        string  `json:"a"`
	B        string  `json:"b"`
	Link     int     `json:"link,omitempty"` // its number among parallel links, from 1
	Km       float64 `json:"km"`
	Border   bool    `json:"border"`
	Channels int     `json:"channels"`
	Used     [2]int  `json:"used"`
	Dark     [2]bool `json:"dark"`
}

// Advertisement is what a node believes of one direction of a link, beside the truth.
type Advertisement struct {
	From     string    `json:"from"`
	To       string    `json:"to"`
	Link     int       `json:"link"` // an index into Network.Links
	Channels int       `json:"channels"`
	Believed LinkState `json:"believed"`
	Actual   LinkState `json:"actual"`
}

// LinkState is the part of an advertisement that changes.
type LinkState struct {
	Up   bool `json:"up"`
	Free int  `json:"free"`
}

// Neighbour is what a node knows of the far end of a link.
type Neighbour struct {
	Port   int    `json:"port"`
	Node   string `json:"node"`
	OSPF   string `json:"ospf,omitempty"`
	Hellos string `json:"hellos"` // heard, lost or off
	Light  bool   `json:"light"`
}

// CrossConnect is an entry in a switch.
type CrossConnect struct {
	Connection string    `json:"connection"`
	In         *Endpoint `json:"in"`  // nil where the light is added
	Out        *Endpoint `json:"out"` // nil where the light is dropped
}

// Endpoint is a channel on a port.
type Endpoint struct {
	Port    int    `json:"port"`
	Node    string `json:"node"` // the node at the far end of the port
	Channel int    `json:"channel"`
}

// Event is one entry in the lab's event log.
type Event struct {
	TimeS      float64 `json:"time_s"`
	Kind       string  `json:"kind"`
	Node       string  `json:"node,omitempty"`
	To         string  `json:"to,omitempty"` // the receiver of a message
	Connection string  `json:"connection,omitempty"`
	Text       string  `json:"text"`
}

// Error is the lab's refusal of a request.
type Error struct {
	Status  int    `json:"-"`
	Message string `json:"error"`
}

func (e *Error) Error() string { return e.Message }

func refuse(status int, format string, args ...any) error {
	return &Error{status, fmt.Sprintf(format, args...)}
}
