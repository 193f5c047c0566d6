package headend

import (
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/model/scenario"
)

// A PCE sees only its own domain, so nothing of a connection that crosses a border is delegated to it (RFC 8231 §5.7).

// DelegatesWorking reports whether the domain's PCE may move a connection's working LSP.
func DelegatesWorking(r *scenario.Rerouting, service *scenario.Service, crossesBorder bool) bool {
	return r.Central() && service.Delegable() && !crossesBorder
}

// DelegatesBackup reports whether the domain's PCE may move a connection's backup.
// That holds under SPP alone, as DiR's backups are chosen together with what they leave exposed.
func DelegatesBackup(r *scenario.Recovery, service *scenario.Service, crossesBorder bool) bool {
	return r.Reallocate.On() && service.Scheme == scenario.SPP && !crossesBorder
}

// AsksForRoom reports whether a head end turns to its PCE before it blocks a request. Room would not cure a time-out.
func AsksForRoom(r *scenario.Rerouting, service *scenario.Service, crossesBorder bool, cause result.Cause) bool {
	return r.MakesRoom() && cause != result.Timeout && DelegatesWorking(r, service, crossesBorder)
}
