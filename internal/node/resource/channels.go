package resource

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// channels keeps the books of a link on a fixed grid.
type channels struct {
	count    int
	out, in  fibre
	claims   []*Booking
	changed  bool
	onChange func()
}

type fibre struct {
	side Fibres
	// unlit holds the channels that no light may be on. Some of them may be claimed.
	unlit spectrum.Set
	// spare sums up the claims. Advertisements share it, so it is replaced and never changed in place.
	spare risk.Spare
}

// NewChannels returns the empty books of a link with so many channels each way. They call onChange when there is something to advertise.
func NewChannels(count int, onChange func()) Books {
	return &channels{
		count:    count,
		out:      fibre{side: Outgoing, unlit: spectrum.Full(count)},
		in:       fibre{side: Incoming, unlit: spectrum.Full(count)},
		onChange: onChange,
	}
}

func (c *channels) Available(r Request) spectrum.Set {
	var available spectrum.Set
	switch r.Fibres {
	case Both:
		available = c.out.unlit.Intersect(c.in.unlit)
	case Outgoing:
		available = c.out.unlit.Clone()
	case Incoming:
		available = c.in.unlit.Clone()
	}
	for _, f := range [...]*fibre{&c.out, &c.in} {
		switch {
		case !r.Fibres.Meets(f.side):
		case r.Use == Exclusive:
			available.Subtract(f.spare.Channels)
		case r.Use == Shared:
			others := c.sumClaims(f.side, func(claim *Booking) bool { return claim.Connection != r.Connection })
			others.Channels.Subtract(others.Sharable(r.Risks, nil))
			available.Subtract(others.Channels)
		}
	}
	return available
}

func (c *channels) Book(b *Booking) {
	if b.Use == Shared {
		c.setClaims(append(c.claims, b))
	} else {
		c.changeUnlit(b, (*spectrum.Set).Remove)
	}
}

func (c *channels) Release(b *Booking) {
	if b.Use == Shared {
		c.setClaims(slices.DeleteFunc(c.claims, func(claim *Booking) bool { return claim == b }))
	} else {
		c.changeUnlit(b, (*spectrum.Set).Add)
	}
}

func (c *channels) ReleaseLit() {
	c.out.unlit = spectrum.Full(c.count)
	c.in.unlit = spectrum.Full(c.count)
	c.noteChange()
}

func (c *channels) Claims() []*Booking { return c.claims }

func (c *channels) Booked() int {
	return 2*c.count - c.out.unlit.Len() - c.in.unlit.Len() + len(c.claims)
}

func (c *channels) Advertise() (Advertisement, bool) {
	if !c.changed {
		return Advertisement{}, false
	}
	c.changed = false
	return Advertisement{Free: c.Available(Request{Fibres: Outgoing}), Spare: c.out.spare}, true
}

func (c *channels) changeUnlit(b *Booking, change func(*spectrum.Set, spectrum.Channel)) {
	if b.Fibres.Meets(Incoming) {
		change(&c.in.unlit, b.Channel)
	}
	if b.Fibres.Meets(Outgoing) {
		change(&c.out.unlit, b.Channel)
		c.noteChange()
	}
}

func (c *channels) setClaims(claims []*Booking) {
	c.claims = claims
	every := func(*Booking) bool { return true }
	c.out.spare = c.sumClaims(Outgoing, every)
	c.in.spare = c.sumClaims(Incoming, every)
	c.noteChange()
}

func (c *channels) sumClaims(side Fibres, counts func(*Booking) bool) (spare risk.Spare) {
	for _, claim := range c.claims {
		if claim.Fibres.Meets(side) && counts(claim) {
			spare.Add(claim.Channel, claim.Risks)
		}
	}
	return spare
}

func (c *channels) noteChange() {
	c.changed = true
	c.onChange()
}
