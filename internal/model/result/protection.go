package result

// Protection is about the LSPs of the requests that asked for a guarantee. A connection has one for each unit.
type Protection struct {
	// Guaranteed counts those accepted, warm-up aside, and Backed the ones among them that needed a backup.
	Guaranteed int `json:"guaranteed"`
	Backed     int `json:"backed"`
	// These are means at set-up: the first over the guaranteed, the others over the backed.
	WorkingHops float64 `json:"working_hops"`
	BackupHops  float64 `json:"backup_hops"`
	SharedHops  float64 `json:"shared_hops"` // on which the backup shared a channel

	Switched    int `json:"switched"`
	Reprotected int `json:"reprotected"` // new backups, after one was used or lost
	// Reallocations counts the times that a PCE planned, and Moved the backups that moved.
	Reallocations int `json:"reallocations"`
	Moved         int `json:"moved"`

	// ChannelsInUse is the mean, from the end of the warm-up, of all fibres' channels that
	// were not free. ChannelsSpare is the part of it that was reserved for shared backups.
	ChannelsInUse float64 `json:"channels_in_use"`
	ChannelsSpare float64 `json:"channels_spare"`
}

// Group is the part of a result that belongs to one class of traffic, or one recovery scheme.
type Group struct {
	Name string `json:"name"`
	Blocking
	SetupMs  Spread `json:"setup_ms"`
	Affected int    `json:"affected"`
	Lost     int    `json:"lost"`
	Switched int    `json:"switched"`
	OutageMs Spread `json:"outage_ms"` // of the restored
	// Overhead counts the messages that served its requests, until each was blocked or released.
	Overhead Volume `json:"overhead"`
}
