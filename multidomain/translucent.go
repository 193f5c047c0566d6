package multidomain

import (
	"slices"

	"github.com/roadmlab/roadmlab/internal/base/ipv4"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/routing"
	"github.com/roadmlab/roadmlab/signaling"
)

// lacksTransponder reports whether the view shows an end of the connection without a free transponder.
func (c *Chooser) lacksTransponder(q *signaling.Query) bool {
	return c.optics != nil && q.Transponders && (c.view.Equipment(q.Head).Transponders <= 0 || c.Inside(q.Tail) && c.view.Equipment(q.Tail).Transponders <= 0)
}

// canBridge reports whether both ends may have the second transponder that make-before-break needs. A tail in
// another domain is assumed to have one until it refuses.
func (c *Chooser) canBridge(q *signaling.Query, why result.Motive) bool {
	spare := func(node ipv4.Addr) bool { return !c.Inside(node) || c.view.Equipment(node).Transponders > 0 }
	refused := why != result.ByOperator && slices.ContainsFunc(q.Avoid, func(b routing.Blockage) bool { return b.Node == q.Tail })
	return !refused && spare(q.Tail) && (q.From != q.Head || spare(q.Head))
}
