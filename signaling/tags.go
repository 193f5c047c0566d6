package signaling

import "github.com/roadmlab/roadmlab/internal/node/machine"

// tagPurpose says why the messages that follow are sent. Only the count of overhead depends on it.
func (s *Speaker) tagPurpose(p machine.Purpose) { s.env.Tag.Purpose = p }

// tagAsCrankback counts what follows a set-up's first failure as crankback. What follows a restoration's stays restoration.
func (s *Speaker) tagAsCrankback() {
	if s.env.Tag.Purpose == machine.Setup {
		s.tagPurpose(machine.Crankback)
	}
}
