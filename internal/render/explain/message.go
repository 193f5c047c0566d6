package explain

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/control/event"
	"github.com/roadmlab/roadmlab/internal/model/traffic"
	"github.com/roadmlab/roadmlab/internal/node/fabric"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
	"github.com/roadmlab/roadmlab/internal/wire/pcep"
	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

var errorNames = map[rsvp.Code]string{
	rsvp.BandwidthUnavailable:   "no channel free",
	rsvp.AdmissionFailure:       "admission failure",
	rsvp.NoPathState:            "no path state",
	rsvp.BadERO:                 "bad explicit route",
	rsvp.BadStrictNode:          "bad strict node",
	rsvp.BadInitialSubobject:    "bad initial subobject",
	rsvp.NoRoute:                "no route",
	rsvp.UnacceptableLabel:      "unacceptable label",
	rsvp.RoutingLoop:            "routing loop",
	rsvp.LabelAllocationFailure: "label allocation failure",
	rsvp.LabelSetEmpty:          "label set empty",
	rsvp.NoTransponder:          "no transponder",
	rsvp.NoRegenerator:          "no regenerator",
	rsvp.LinkMaintenance:        "link maintenance",
	rsvp.NodeMaintenance:        "node maintenance",
	rsvp.RerouteRequest:         "please reroute",
	rsvp.ReroutingLimitExceeded: "rerouting limit exceeded",
	rsvp.ProtectionUnsupported:  "no room for a backup",
	rsvp.LSPFailure:             "switch over",
	rsvp.LSPLocallyFailed:       "LSP failed",
}

// message describes a packet. It returns nothing for OSPF packets, which belong to no connection.
func (ex *Explainer) message(e event.Event) (lines []Line) {
	h, payload, err := ipv4.Parse(e.Datagram)
	switch {
	case err != nil:
	case h.Protocol == ipv4.RSVP:
		if m, err := rsvp.Decode(payload); err == nil {
			lines = ex.rsvp(m)
		}
	case h.Protocol == ipv4.TCP && ex.concerns(e.Connection):
		if _, data, err := ipv4.ParseSegment(h, payload); err == nil {
			if m, err := pcep.Decode(data); err == nil {
				lines = []Line{{Connection: e.Connection, Text: ex.pcep(m)}}
			}
		}
	}
	for i := range lines {
		lines[i].Connection, _ = traffic.Owner(lines[i].Connection)
		lines[i].To, _ = ex.plant.NodeAt(h.Dst)
	}
	return lines
}

func (ex *Explainer) rsvp(m *rsvp.Message) []Line {
	var lines []Line
	add := func(connection uint32, format string, args ...any) {
		lines = append(lines, Line{Connection: connection, Text: fmt.Sprintf(format, args...)})
	}
	switch {
	case !ex.RefreshReduction:
	case m.Type == rsvp.Bundle:
		add(0, "Bundle of the next %d", len(m.Bundled))
	case m.Type == rsvp.Srefresh:
		add(0, "Srefresh %v", m.Refreshed.Numbers)
	case m.Type == rsvp.Ack:
		add(0, "Ack: %d known, %d unknown", len(m.Acks), len(m.Nacks))
	}
	for i := range m.Bundled {
		lines = append(lines, ex.rsvp(&m.Bundled[i])...)
	}
	for _, lsp := range m.Notified {
		if ex.concerns(lsp.Session.Tunnel) {
			add(lsp.Session.Tunnel, "Notify %s: %s", ex.lsp(lsp.Session, lsp.Sender), ex.errorSpec(m.Error))
		}
	}
	if m.Session.Tunnel == 0 || !ex.concerns(m.Session.Tunnel) {
		return lines
	}
	text := m.Type.String() + " " + ex.lsp(m.Session, m.Sender)
	if details := ex.details(m); len(details) > 0 {
		text += ": " + strings.Join(details, ", ")
	}
	return append(lines, Line{Connection: m.Session.Tunnel, Text: text})
}

func (ex *Explainer) details(m *rsvp.Message) []string {
	var details []string
	add := func(present bool, format string, args ...any) {
		if present {
			details = append(details, fmt.Sprintf(format, args...))
		}
	}
	add(m.Error.Code != 0, "%s", ex.errorSpec(m.Error))
	add(m.Error.StateRemoved, "state removed")
	add(m.AcceptableLabels != nil, "acceptable %v", m.AcceptableLabels)
	for i, a := range m.Associations {
		role := "in place of"
		if i == 0 && m.Protection&rsvp.Protecting != 0 {
			role = "backup for"
		}
		add(true, "%s %s#%d", role, ex.name(a.Source), a.ID)
	}
	add(len(m.ERO) > 0, "via %s", ex.route(m.ERO))
	add(m.Type == rsvp.Path && m.UpstreamLabel != 0, "channel %d", m.UpstreamLabel.Channel())
	add(m.Type == rsvp.Path && m.UpstreamLabel == 0, "one of %v", m.LabelSet)
	add(m.Type == rsvp.Resv, "channel %d, recorded %s", m.Label.Channel(), ex.route(m.RRO))
	add(m.RecoveryLabel != 0, "recover channel %d", m.RecoveryLabel.Channel())
	add(m.Admin&rsvp.Testing != 0, "standby")
	add(m.Protection&rsvp.Secondary != 0, "spare against %s", ex.risks(m.PrimaryRoute))
	add(m.Protection&(rsvp.SharedMesh|rsvp.Protecting|rsvp.Secondary) == rsvp.SharedMesh|rsvp.Protecting, "activate")
	add(m.Admin&rsvp.Delete != 0, "deleting")
	add(m.Admin == rsvp.Reflect, "switch over")
	return details
}

func (ex *Explainer) lsp(session rsvp.Session, sender rsvp.Sender) string {
	if sender.Addr == 0 {
		return ex.Name(session.Tunnel)
	}
	return fmt.Sprintf("%s %s#%d", ex.Name(session.Tunnel), ex.name(sender.Addr), sender.LSPID)
}

func (ex *Explainer) errorSpec(err rsvp.Error) string {
	text := fmt.Sprintf("%s (%v) at %s", errorNames[err.Code], err.Code, ex.name(err.Node))
	if i := err.Interface; i.Router != 0 {
		text += " on its link with " + ex.farEnd(i.Router, i.ID)
	}
	return text
}

// route lists a route's nodes, with a tilde before each loose one.
func (ex *Explainer) route(route []rsvp.Subobject) string {
	var hops []string
	for _, o := range route {
		switch {
		case o.Kind == rsvp.LabelHop:
		case o.Loose:
			hops = append(hops, "~"+ex.name(o.Addr))
		case o.Regenerate != 0:
			hops = append(hops, ex.name(o.Addr)+" (regenerate)")
		default:
			hops = append(hops, ex.name(o.Addr))
		}
	}
	return strings.Join(hops, " > ")
}

// risks lists the failures in a primary route.
func (ex *Explainer) risks(route []rsvp.Subobject) string {
	var risks []string
	for _, o := range route {
		switch o.Kind {
		case rsvp.LinkHop:
			risks = append(risks, ex.name(o.Addr)+"-"+ex.farEnd(o.Addr, o.Interface))
		case rsvp.NodeHop:
			risks = append(risks, ex.name(o.Addr))
		default:
			risks = append(risks, o.String())
		}
	}
	return cmp.Or(strings.Join(risks, " "), "other domains")
}

// farEnd names the node at the far end of a port.
func (ex *Explainer) farEnd(addr ipv4.Addr, port uint32) string {
	if node, ok := ex.plant.NodeAt(addr); ok && port >= 1 && int(port) <= len(ex.plant.Interfaces[node]) {
		return ex.name(ex.plant.Interfaces[node][port-1].Peer)
	}
	return fmt.Sprint("port ", port)
}

func (ex *Explainer) links(links []pcep.Link) string {
	nodes := []string{ex.name(links[0].Router)}
	for _, l := range links {
		nodes = append(nodes, ex.farEnd(l.Router, l.Port))
	}
	if label := spectrum.Label(links[0].Label); label != 0 {
		return fmt.Sprint(strings.Join(nodes, " > "), " on channel ", label.Channel())
	}
	return strings.Join(nodes, " > ")
}

func (ex *Explainer) pcep(m *pcep.Message) string {
	var items []string
	for _, s := range m.States {
		switch {
		case s.Links != nil:
			items = append(items, fmt.Sprintf("%s #%d %s", ex.Name(s.Tunnel), s.LSPID, ex.links(s.Links)))
		case s.PLSPID == 0:
			items = append(items, "that is all")
		case s.Protecting:
			items = append(items, ex.Name(s.Tunnel)+" has no backup")
		case s.Flags == pcep.Removed|pcep.AdminUp:
			items = append(items, ex.Name(s.Tunnel)+" was blocked")
		case s.Flags == pcep.Removed|pcep.Delegated:
			items = append(items, ex.Name(s.Tunnel)+" has ended")
		case s.Flags&pcep.Delegated != 0:
			items = append(items, ex.Name(s.Tunnel)+" down")
		}
	}
	for _, r := range m.Requests {
		items = append(items, ex.name(r.From)+" to "+ex.name(r.To))
	}
	for _, r := range m.Responses {
		switch {
		case r.NoPath:
			items = append(items, "no path")
		case r.Links != nil:
			items = append(items, ex.links(r.Links))
		default:
			items = append(items, fmt.Sprintf("%.3g", r.Cost))
		}
	}
	if len(items) == 0 {
		return "PCEP " + m.Type.String()
	}
	return m.Type.String() + ": " + strings.Join(items, ", ")
}

func (ex *Explainer) endpoint(node int, e fabric.Endpoint) string {
	if e.IsClient() {
		return "client"
	}
	return fmt.Sprintf("%s:%d", ex.name(ex.plant.Interfaces[node][e.Port-1].Peer), e.Channel)
}
