package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// A graceful release warns every node before the light goes, so that none takes
// it for a failure (RFC 3473 §7.2.1): a Path with the Delete bit goes to the
// tail, a Resv brings it back, and only then comes the PathTear.

// warnOfDeletion sends the warning on from a junction, or turns it round at the tail.
func (s *Speaker) warnOfDeletion(j *junction) {
	for _, down := range j.downs {
		path := *down.path
		path.Admin |= rsvp.Reflect | rsvp.Delete
		down.path = &path
		s.advertise(down)
	}
	s.confirmDeletion(j)
}

func (s *Speaker) onDeletionConfirmed(down *leg) {
	down.deleting = true
	if j := down.junction; j.head {
		s.closeJunction(j)
	} else {
		s.confirmDeletion(j)
	}
}

func (s *Speaker) confirmDeletion(j *junction) {
	for _, up := range j.ups {
		if up.connected {
			s.sendResv(up)
		}
	}
}

// deletionConfirmed reports whether the Resv on an upstream leg should bear the Delete bit.
func (l *leg) deletionConfirmed() bool {
	return l.deleting && (l.junction.tail || slices.ContainsFunc(l.junction.downs, func(down *leg) bool { return down.deleting }))
}
