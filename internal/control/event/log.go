package event

import "github.com/rs/zerolog"

var kinds = [...]struct {
	text  string
	level zerolog.Level
}{
	Sent:               {"sent", zerolog.TraceLevel},
	Connected:          {"cross-connected", zerolog.TraceLevel},
	Disconnected:       {"disconnected", zerolog.TraceLevel},
	Relabelled:         {"cross-connect relabelled", zerolog.TraceLevel},
	Converged:          {"converged", zerolog.DebugLevel},
	ViewChanged:        {"a link went up or down in the database", zerolog.TraceLevel},
	Belief:             {"database sampled", zerolog.TraceLevel},
	Reserved:           {"reserved", zerolog.TraceLevel},
	Freed:              {"freed", zerolog.TraceLevel},
	Wiped:              {"reservations lost", zerolog.TraceLevel},
	Protected:          {"protected", zerolog.DebugLevel},
	Moved:              {"backup moved", zerolog.DebugLevel},
	Unprotected:        {"unprotected", zerolog.DebugLevel},
	Switched:           {"switched to its backup", zerolog.InfoLevel},
	Reallocating:       {"reallocating spare capacity", zerolog.InfoLevel},
	Rerouted:           {"rerouted", zerolog.DebugLevel},
	Stayed:             {"not rerouted", zerolog.DebugLevel},
	Suspended:          {"interrupted for a migration", zerolog.InfoLevel},
	Planned:            {"moves planned", zerolog.DebugLevel},
	Saved:              {"given room", zerolog.DebugLevel},
	Fault:              {"fault", zerolog.InfoLevel},
	End:                {"end of the duration", zerolog.InfoLevel},
	Alarm:              {"loss of light", zerolog.InfoLevel},
	AlarmCleared:       {"light is back", zerolog.InfoLevel},
	NeighbourLost:      {"no Hellos", zerolog.InfoLevel},
	NeighbourBack:      {"Hellos again", zerolog.InfoLevel},
	NeighbourRestarted: {"news of a restart", zerolog.InfoLevel},
	Recovered:          {"recovered", zerolog.DebugLevel},
	Requested:          {"requested", zerolog.DebugLevel},
	Established:        {"established", zerolog.DebugLevel},
	Blocked:            {"blocked", zerolog.InfoLevel},
	Released:           {"released", zerolog.DebugLevel},
	Crankback:          {"cranking back", zerolog.DebugLevel},
	Failed:             {"failed", zerolog.InfoLevel},
	Restored:           {"restored", zerolog.InfoLevel},
	Stranded:           {"not restored", zerolog.InfoLevel},
	Reverted:           {"reverted", zerolog.InfoLevel},
}

func (k Kind) String() string { return kinds[k].text }

// Log writes the event to its node's log.
func (e *Event) Log(log *zerolog.Logger) {
	line := log.WithLevel(kinds[e.Kind].level)
	if !line.Enabled() {
		return
	}
	line.Stringer("uptime", e.At)
	if e.Connection != 0 {
		line.Uint32("connection", e.Connection)
	}
	if e.Cause != "" {
		line.Str("cause", string(e.Cause))
	}
	if e.Port != 0 {
		line.Uint32("port", uint32(e.Port))
	}
	if e.Text != "" {
		line.Str("what", e.Text)
	}
	if e.Kind == Connected || e.Kind == Disconnected {
		line.Stringer("in", e.CrossConnect.In).Stringer("out", e.CrossConnect.Out)
	}
	line.Msg(e.Kind.String())
}
