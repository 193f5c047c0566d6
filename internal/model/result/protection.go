package result

// Protection counts the label switched paths (LSPs) of the requests that asked for a guarantee. A connection has one
// LSP for each unit.
type Protection struct {
	// Guaranteed counts the LSPs accepted after the warm-up, and Backed counts those of them that needed a backup.
	Guaranteed int `json:"guaranteed"`
	Backed     int `json:"backed"`
	// The hop counts are means at set-up. WorkingHops is over the Guaranteed LSPs, and the others are over the Backed
	// ones. SharedHops counts the hops on which a backup shared a channel.
	WorkingHops float64 `json:"working_hops"`
	BackupHops  float64 `json:"backup_hops"`
	SharedHops  float64 `json:"shared_hops"`

	// Switched counts the switch-overs to a backup.
	Switched int `json:"switched"`
	// Reprotected counts the backups that replaced one that was used or lost.
	Reprotected int `json:"reprotected"`
	// Reallocations counts the times that a path computation element (PCE) planned to move backups, and Moved counts
	// the backups that moved.
	Reallocations int `json:"reallocations"`
	Moved         int `json:"moved"`

	// ChannelsInUse is the mean number of channels, on all fibres, that were not free after the warm-up. ChannelsSpare
	// is the part of it that was reserved for shared backups.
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
	// OutageMs covers restored connections only.
	OutageMs Spread `json:"outage_ms"`
	// Overhead counts the messages that served the group's requests, until each was blocked or released.
	Overhead Volume `json:"overhead"`
}
