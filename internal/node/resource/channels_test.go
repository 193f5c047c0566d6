package resource

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/roadmlab/roadmlab/internal/node/machine"
	"github.com/roadmlab/roadmlab/internal/node/risk"
	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// available works the rule out from a plain list of bookings.
func available(count int, bookings []*Booking, r Request) spectrum.Set {
	set := spectrum.Full(count)
	for _, b := range bookings {
		mayOverlap := b.Use == Shared && (r.Use == Preempting || r.Use == Shared && !b.Risks.Meets(r.Risks))
		if b.Fibres&r.Fibres != 0 && !mayOverlap {
			set.Remove(b.Channel)
		}
	}
	return set
}

func TestTheBooksAgreeWithAListOfBookings(t *testing.T) {
	const count = 70
	draw := rand.New(rand.NewPCG(1, 2))
	books := NewChannels(count, func() {})
	advertised := spectrum.Full(count)
	var bookings []*Booking
	for connection := range uint32(2000) {
		r := Request{Connection: connection, Fibres: Fibres(1 + draw.IntN(3)), Use: Use(draw.IntN(3))}
		r.Risks = risk.Of(risk.Link(1, machine.Port(1+draw.IntN(4))), risk.Link(1, machine.Port(1+draw.IntN(4))))
		got := books.Available(r)
		if want := available(count, bookings, r); !got.Equal(want) {
			t.Fatalf("request %+v may have %v, want %v", r, got, want)
		}
		if got.Len() > 0 && draw.IntN(100) < 53 || len(bookings) == 0 {
			b := &Booking{r, slices.Collect(got.All())[draw.IntN(got.Len())]}
			books.Book(b)
			bookings = append(bookings, b)
		} else {
			i := draw.IntN(len(bookings))
			books.Release(bookings[i])
			bookings = slices.Delete(bookings, i, i+1)
		}
		if a, changed := books.Advertise(); changed {
			advertised = a.Free
		}
		if want := available(count, bookings, Request{Fibres: Outgoing}); !advertised.Equal(want) {
			t.Fatalf("%v is advertised, want %v", advertised, want)
		}
	}
	for _, b := range bookings {
		books.Release(b)
	}
	if books.Booked() != 0 {
		t.Errorf("%d are booked after every release", books.Booked())
	}
}

func TestABackupThatMovesMayKeepItsOwnClaim(t *testing.T) {
	books := NewChannels(1, func() {})
	r := Request{Connection: 1, Fibres: Both, Use: Shared, Risks: risk.Of(risk.Link(1, 1))}
	books.Book(&Booking{r, 0})
	own := books.Available(r)
	r.Connection = 2
	if other := books.Available(r); !own.Has(0) || other.Has(0) {
		t.Errorf("its own connection may have %v, and another %v", own, other)
	}
}
