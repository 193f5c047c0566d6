package pcep

import (
	"encoding/binary"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
)

// Link is an unnumbered link, by one of its ends (RFC 3477 §4).
type Link struct {
	Router ipv4.Addr
	Port   uint32
	// Label, unless 0, is the label to use on the link (RFC 5440 §7.9, RFC 3473 §5.1.1).
	Label uint32
}

// State is a state report or an update request (RFC 8231 §6.1, §6.2): SRP, LSP and ERO.
type State struct {
	// Update is the SRP-ID-number (RFC 8231 §7.2) of an update request, and of the report that answers it. It is 0
	// in any other report.
	Update uint32
	LSP
	Links []Link
}

// LSP is the content of an LSP object (RFC 8231 §7.3).
type LSP struct {
	PLSPID uint32 // 20 bits; 0 marks the end of synchronisation
	Flags  Flags
	// Tunnel is sent in full in the symbolic name, as LSP-IDENTIFIERS has room for only its low half.
	Tunnel     uint32
	Head, Tail ipv4.Addr
	LSPID      uint16
	// Protecting, Bidirectional and Until go in experimental TLVs (RFC 8356 §4). Until, unless 0, is when the LSP
	// is to be released, by the clock that all nodes share.
	Protecting, Bidirectional bool
	Until                     time.Duration
}

// Flags are the twelve bits of an LSP object.
type Flags uint16

// Flags. An LSP that is neither Up nor Active is down.
const (
	Delegated Flags = 1 << iota
	Synchronising
	Removed
	AdminUp // the A flag: the LSP is meant to be up
	Up
	Active
)

// These are the TLV types of RFC 8231 §8.7, our two experimental ones, and their flags.
const (
	statefulCapability = 16
	symbolicName       = 17
	lspIdentifiers     = 18
	lspRole            = 65504
	lspEnd             = 65505

	mayUpdate      = 1
	roleProtecting = 1
	roleBothWays   = 2

	// backupSuffix marks a backup's name, since each LSP of a head end needs a name of its own (§7.3.2).
	backupSuffix = "p"
)

func (s State) append(b []byte) []byte {
	if s.Update != 0 {
		b = appendObject(b, classSRP, 0, 0, s.Update)
	}
	return appendRoute(s.LSP.append(b), nil, s.Links)
}

func (l LSP) append(b []byte) []byte {
	var role uint32
	start, name := len(b), strconv.FormatUint(uint64(l.Tunnel), 10)
	if l.Protecting {
		role, name = roleProtecting, name+backupSuffix
	}
	if l.Bidirectional {
		role |= roleBothWays
	}
	b = appendObject(b, classLSP, 0, l.PLSPID<<12|uint32(l.Flags&0xFFF),
		lspIdentifiers<<16|16, uint32(l.Head), uint32(l.LSPID)<<16|l.Tunnel&0xFFFF, uint32(l.Head), uint32(l.Tail),
		lspRole<<16|4, role)
	if l.Until != 0 {
		b = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32(b, lspEnd<<16|8), uint64(l.Until))
	}
	if l != (LSP{}) { // the marker at the end of synchronisation has no name (§5.6)
		b = append(binary.BigEndian.AppendUint32(b, symbolicName<<16|uint32(len(name))), name...)
		b = append(b, make([]byte, -len(name)&3)...)
	}
	return setLength(b, start)
}

// tlv returns the value of the first TLV of a type after an object's fixed words, or nil.
func (o object) tlv(want uint16) []byte {
	for b := o.body[4*classes[o.class].words:]; len(b) >= headerLen; {
		end := headerLen + length(b)
		if end > len(b) {
			break
		}
		if binary.BigEndian.Uint16(b) == want {
			return b[headerLen:end]
		}
		b = b[(end+3)&^3:]
	}
	return nil
}

func (o object) lsp() (LSP, error) {
	l := LSP{PLSPID: o.word(0) >> 12, Flags: Flags(o.word(0) & 0xFFF)}
	if ids := (object{body: o.tlv(lspIdentifiers)}); len(ids.body) == 16 {
		l.Head, l.LSPID, l.Tunnel, l.Tail = ipv4.Addr(ids.word(0)), uint16(ids.word(1)>>16), ids.word(1)&0xFFFF, ipv4.Addr(ids.word(3))
	} else if ids.body != nil {
		return l, errors.New("LSP-IDENTIFIERS has a bad length")
	}
	// Other implementations may name their LSPs in any way.
	if tunnel, err := strconv.ParseUint(strings.TrimSuffix(string(o.tlv(symbolicName)), backupSuffix), 10, 32); err == nil {
		l.Tunnel = uint32(tunnel)
	}
	if role := o.tlv(lspRole); len(role) == 4 {
		l.Protecting, l.Bidirectional = role[3]&roleProtecting != 0, role[3]&roleBothWays != 0
	}
	if end := o.tlv(lspEnd); len(end) == 8 {
		l.Until = time.Duration(binary.BigEndian.Uint64(end))
	}
	return l, nil
}

func readStates(objects []object) (states []State, err error) {
	var update uint32
	for _, o := range objects {
		switch last := len(states) - 1; {
		case o.class == classSRP:
			update = o.word(1)
		case o.class == classLSP:
			s := State{Update: update}
			s.LSP, err = o.lsp()
			states, update = append(states, s), 0
		case o.class == classERO && last >= 0:
			_, states[last].Links, err = readRoute(o.body)
		}
		if err != nil {
			return nil, err
		}
	}
	if states == nil {
		return nil, errors.New("no LSP")
	}
	return states, nil
}
