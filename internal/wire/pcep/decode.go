package pcep

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// classes describes the objects that we read. TLVs may follow their fixed words.
var classes = [256]struct {
	name  string
	words int
}{
	classOpen: {"OPEN", 1}, classRP: {"RP", 2}, classNoPath: {"NO-PATH", 1}, classEndPoints: {"END-POINTS", 2},
	classBandwidth: {"BANDWIDTH", 1}, classMetric: {"METRIC", 2}, classERO: {"ERO", 0},
	classNotification: {"NOTIFICATION", 1}, classError: {"PCEP-ERROR", 1}, classClose: {"CLOSE", 1},
	classLSP: {"LSP", 1}, classSRP: {"SRP", 2},
}

// object is a received object of a known class, with at least its fixed words.
type object struct {
	class    class
	required bool // the P flag
	body     []byte
}

func (o object) word(i int) uint32 { return binary.BigEndian.Uint32(o.body[4*i:]) }

// quantity reads a bandwidth or cost.
func (o object) quantity(i int) (float32, error) {
	f := math.Float32frombits(o.word(i))
	if f < 0 || math.IsNaN(float64(f)) {
		return 0, fmt.Errorf("%s is negative or not a number", classes[o.class].name)
	}
	return f, nil
}

// Decode reads the one message that fills b, and shares no memory with it. An
// object that we do not support is skipped, unless its P flag forbids that (RFC 5440 §7.2).
func Decode(b []byte) (*Message, error) {
	switch {
	case len(b) < headerLen:
		return nil, fmt.Errorf("pcep: %d bytes are too few for a header", len(b))
	case b[0]>>5 != version:
		return nil, fmt.Errorf("pcep: unknown version %d", b[0]>>5)
	case length(b) != len(b):
		return nil, fmt.Errorf("pcep: the header says %d bytes, but there are %d", length(b), len(b))
	}
	m := &Message{Type: Type(b[1])}
	objects, err := split(make([]object, 0, 16), b[headerLen:])
	if err == nil {
		err = m.read(objects)
	}
	if err != nil {
		return nil, fmt.Errorf("pcep: %v: %w", m.Type, err)
	}
	return m, nil
}

func length(b []byte) int { return int(binary.BigEndian.Uint16(b[2:])) }

// split adds the objects in b to a list.
func split(objects []object, b []byte) ([]object, error) {
	for ; len(b) > 0; b = b[length(b):] {
		if len(b) < headerLen || length(b) < headerLen || length(b)%4 != 0 || length(b) > len(b) {
			return nil, fmt.Errorf("bad object length %d bytes from the end", len(b))
		}
		o := object{class(b[0]), b[1]&mustProcess != 0, b[headerLen:length(b)]}
		switch known := classes[o.class]; {
		case known.name == "" || b[1]>>4 != objectType:
			if o.required {
				return nil, fmt.Errorf("object of class %d and type %d is required but not supported", o.class, b[1]>>4)
			}
		case len(o.body) < 4*known.words:
			return nil, fmt.Errorf("%s is too short", known.name)
		default:
			objects = append(objects, o)
		}
	}
	return objects, nil
}

func (m *Message) read(objects []object) (err error) {
	var w uint32
	switch m.Type {
	case Open:
		w, err = firstWord(objects, classOpen)
		if err == nil && w>>29 != version {
			return fmt.Errorf("unknown version %d", w>>29)
		}
		m.Session = Session{Keepalive: uint8(w >> 16), DeadTimer: uint8(w >> 8), ID: uint8(w)}
		m.Session.Stateful = err == nil && objects[index(objects, classOpen)].tlv(statefulCapability) != nil
	case PCRpt, PCUpd:
		m.States, err = readStates(objects)
	case Keepalive:
	case PCReq:
		m.Requests, err = readEach(objects, readRequest)
	case PCRep:
		m.Responses, err = readEach(objects, readResponse)
	case PCNtf:
		w, err = firstWord(objects, classNotification)
		m.Code = Code(w)
	case PCErr:
		w, err = firstWord(objects, classError)
		m.Code = Code(w)
	case Close:
		w, err = firstWord(objects, classClose)
		m.Reason = uint8(w)
	default:
		err = errors.New("unknown message")
	}
	return err
}

// index returns the position of the first object of a class, or len(objects).
func index(objects []object, c class) int {
	for i, o := range objects {
		if o.class == c {
			return i
		}
	}
	return len(objects)
}

func firstWord(objects []object, c class) (uint32, error) {
	if i := index(objects, c); i < len(objects) {
		return objects[i].word(0), nil
	}
	return 0, fmt.Errorf("no %s", classes[c].name)
}

// readEach reads a request or response from each RP and the objects up to the next.
func readEach[T any](objects []object, read func(rp object, rest []object) (T, error)) ([]T, error) {
	if len(objects) == 0 || objects[0].class != classRP {
		return nil, errors.New("does not start with an RP")
	}
	var items []T
	for len(objects) > 0 {
		end := 1 + index(objects[1:], classRP)
		item, err := read(objects[0], objects[1:end])
		if err != nil {
			return nil, fmt.Errorf("request %d: %w", objects[0].word(1), err)
		}
		items, objects = append(items, item), objects[end:]
	}
	return items, nil
}

func readRequest(rp object, objects []object) (r Request, err error) {
	r.ID, r.Bidirectional = rp.word(1), rp.word(0)&bidirectional != 0
	ends := index(objects, classEndPoints)
	if ends == len(objects) {
		return r, errors.New("no END-POINTS")
	}
	r.From, r.To = ipv4.Addr(objects[ends].word(0)), ipv4.Addr(objects[ends].word(1))
	for _, o := range objects {
		switch {
		case o.class == classEndPoints: // Only the first END-POINTS counts (RFC 5440 §7.6).
		case o.class == classLSP:
			r.LSP = new(LSP)
			*r.LSP, err = o.lsp()
		case o.class == classBandwidth:
			r.Bandwidth, err = o.quantity(0)
		case o.class == classMetric && !o.isBound() && r.Metric == 0:
			r.Metric = Metric(o.word(0))
		case o.required:
			err = fmt.Errorf("this %s is required but not supported", classes[o.class].name)
		}
		if err != nil {
			return r, err
		}
	}
	return r, nil
}

// isBound tells a METRIC that limits a path from one that names what to minimise or gives its cost.
func (o object) isBound() bool { return o.word(0)>>8&bound != 0 }

// readResponse takes the first path of a response, and the first cost given for it.
func readResponse(rp object, objects []object) (r Response, err error) {
	r.ID, r.NoPath = rp.word(1), index(objects, classNoPath) < len(objects)
	if r.NoPath {
		o := objects[index(objects, classNoPath)]
		r.UnknownSource = len(o.body) >= 12 && o.word(1) == noPathVector && o.word(2)&unknownSource != 0
		return r, nil
	}
	objects = objects[index(objects, classERO):]
	if len(objects) == 0 {
		return r, errors.New("neither an ERO nor NO-PATH")
	}
	r.Route, r.Links, err = readRoute(objects[0].body)
	if err != nil {
		return r, err
	}
	attributes := objects[1:]
	for _, o := range attributes[:index(attributes, classERO)] {
		if o.class == classMetric && !o.isBound() {
			r.Metric = Metric(o.word(0))
			r.Cost, err = o.quantity(1)
			break
		}
	}
	return r, err
}

func readRoute(b []byte) (nodes []ipv4.Addr, links []Link, err error) {
	for ; len(b) > 0; b = b[b[1]:] {
		switch kind := b[0] &^ looseBit; {
		case kind == ipv4Hop && len(b) >= ipv4HopLen && b[1] == ipv4HopLen && b[6] == hostPrefix:
			nodes = append(nodes, ipv4.Addr(binary.BigEndian.Uint32(b[2:])))
		case kind == linkHop && len(b) >= linkHopLen && b[1] == linkHopLen:
			links = append(links, Link{Router: ipv4.Addr(binary.BigEndian.Uint32(b[4:])), Port: binary.BigEndian.Uint32(b[8:])})
		case kind == labelHop && len(b) >= labelHopLen && b[1] == labelHopLen && links != nil:
			links[len(links)-1].Label = binary.BigEndian.Uint32(b[4:])
		default:
			return nil, nil, errors.New("the ERO holds something other than IPv4 addresses, and unnumbered links with their labels")
		}
	}
	return nodes, links, nil
}
