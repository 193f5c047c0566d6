package machine

// Tag says what a packet is for, where its bytes do not. It passes from an
// input to all that follows from it, timers included, until protocol code sets
// another. It travels beside the packet for the sake of reports, and no
// decision may depend on it.
type Tag struct {
	Connection uint32
	Purpose    Purpose
}

// Purpose is why a message was sent.
type Purpose uint8

// Only the first eight purposes are put in tags. The others can be told from a packet and its time.
const (
	Setup Purpose = iota
	Crankback
	Release
	Refresh
	Restoration
	Protection // the upkeep of backups: setting them up and moving them
	Rerouting  // moving established connections, and asking for such moves
	KeepAlive
	Startup
	Flooding
	Query
	Reporting // reports between head ends and their domain's PCE
	// Purposes is the number of purposes.
	Purposes
)

func (p Purpose) String() string {
	return [...]string{
		"setup", "crankback", "release", "refresh", "restoration", "protection", "rerouting", "keepalive", "startup", "flooding", "query", "reporting",
	}[p]
}

const connectionBits = 29

// Pack puts a tag in one word.
func (t Tag) Pack() uint32 {
	return uint32(t.Purpose)<<connectionBits | t.Connection&(1<<connectionBits-1)
}

// Unpack undoes Pack.
func Unpack(word uint32) Tag {
	return Tag{word & (1<<connectionBits - 1), Purpose(word >> connectionBits)}
}
