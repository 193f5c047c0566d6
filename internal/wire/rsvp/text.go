package rsvp

import (
	"fmt"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// String returns the RFC's name for the type, as in "Path".
func (t Type) String() string {
	if name := types[t].name; name != "" {
		return name
	}
	return fmt.Sprintf("type %d", uint8(t))
}

// String returns the code and value, as in "24/9".
func (c Code) String() string { return fmt.Sprintf("%d/%d", uint8(c>>16), uint16(c)) }

// String returns the address and LSP ID, as in "192.0.2.1#2".
func (s Sender) String() string { return fmt.Sprintf("%v#%d", s.Addr, s.LSPID) }

// String returns a node as "192.0.2.1", a link as "192.0.2.1%3" and a label as
// "ch7", or "up:ch7" for the reverse direction. A loose hop starts with "~".
func (s Subobject) String() string {
	prefix := ""
	if s.Loose {
		prefix = "~"
	}
	switch s.Kind {
	case NodeHop:
		return prefix + s.Addr.String()
	case LinkHop:
		return fmt.Sprintf("%s%v%%%d", prefix, s.Addr, s.Interface)
	case GroupHop:
		return fmt.Sprint("group ", s.Interface)
	case LabelHop:
		if s.Upstream {
			prefix += "up:"
		}
		if channel := s.Label.Channel(); channel != spectrum.None {
			return fmt.Sprintf("%sch%d", prefix, channel)
		}
		return fmt.Sprintf("%s0x%08x", prefix, uint32(s.Label))
	}
	return fmt.Sprintf("subobject of type %d", s.Kind)
}

func (c class) String() string {
	if name := classNames[c]; name != "" {
		return name
	}
	return fmt.Sprintf("class %d", uint8(c))
}
