package scenario

import "time"

// HelloDead is how long a neighbour may send no Hello before it counts as lost (RFC 3209 §5.3).
func (r RSVP) HelloDead() time.Duration { return r.Hello * 7 / 2 }

// Lifetime is how long state outlives its last refresh: (K + 0.5) × 1.5 × R, with K = 3 lost (RFC 2205 §3.7).
func (r RSVP) Lifetime() time.Duration { return r.Refresh * 21 / 4 }

// Warnings tells of mechanisms that safety needs and that are switched off. A run gives them at its start, and in its result.
func (c Control) Warnings() []string {
	if c.RSVP.Acks {
		return nil
	}
	key := "acks"
	if !c.RSVP.MessageIDs {
		key = "message_ids"
	}
	return []string{"control.rsvp." + key + " is off, so no node learns when its neighbour has let a channel go: " +
		"a packet that is lost, late or repeated can join two connections' light"}
}

// Settings returns every key under "control", such as "lsa.hello", with its value as a file would state it.
func (c Control) Settings() map[string]string {
	settings := map[string]string{}
	var flatten func(prefix string, keys []key)
	flatten = func(prefix string, keys []key) {
		for _, k := range keys {
			if k.inner != nil {
				flatten(prefix+k.name+".", k.inner)
			} else if text := k.write(); text != "" {
				settings[prefix+k.name] = text
			}
		}
	}
	flatten("", c.keys())
	return settings
}
