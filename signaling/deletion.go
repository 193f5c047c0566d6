package signaling

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/wire/rsvp"
)

// A graceful release warns every node before the light goes, so that none takes
// it for a failure (RFC 3473 §7.2.1): a Path with the Delete bit goes to the
// tail, a Resv brings it back, and only then comes the PathTear.

// warnOfDeletion sends the warning on from a junction, or turns it round at the tail.
func (j *junction) warnOfDeletion() {
	for _, down := range j.downs {
		path := *down.path
		path.Admin |= rsvp.Reflect | rsvp.Delete
		down.path = &path
		down.advertise()
	}
	j.confirmDeletion()
}

func (l *leg) onDeletionConfirmed() {
	l.deletion.Enter(deleting)
	if j := l.junction; j.head {
		j.close()
	} else {
		j.confirmDeletion()
	}
}

func (j *junction) confirmDeletion() {
	for _, up := range j.ups {
		if up.isConnected() {
			up.sendResv()
		}
	}
}

// deletionConfirmed reports whether the Resv on an upstream leg should bear the Delete bit.
func (l *leg) deletionConfirmed() bool {
	return l.deletion.Is(deleting) && (l.junction.tail || slices.ContainsFunc(l.junction.downs, func(down *leg) bool { return down.deletion.Is(deleting) }))
}
