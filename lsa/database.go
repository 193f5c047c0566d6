package lsa

import (
	"time"

	"github.com/roadmlab/roadmlab/internal/wire/ospf"
)

// slot is the place of an LSA in the database. A key keeps its slot for good,
// so other lists can refer to an LSA by a small number.
type slot int32

// database is the link-state database.
//
// Every LSA and acknowledgement received is looked up here, and with hundreds
// of routers in one process each look-up misses the cache. So in place of a map
// it has a small open-addressed index that keeps one router's LSAs side by side.
type database struct {
	entries []entry
	index   []cell // a power of two long, and at most half full
}

type cell struct {
	hash uint32 // 0: vacant
	slot slot
}

// entry holds an LSA with the age that it had when it was installed.
type entry struct {
	ospf.LSA
	installed time.Duration
	present   bool
}

func newDatabase() database { return database{index: make([]cell, 16)} }

func hash(key ospf.Key) uint32 {
	const golden = 0x9E3779B97F4A7C15 // Fibonacci hashing
	h := uint32(uint64(key.Router) * golden >> 32)
	if key.Type != ospf.RouterLSA {
		h += 1 + uint32(key.ID)
	}
	return h | 1<<31
}

// probe returns the cell of a key, or the vacant one where it belongs.
func (db *database) probe(key ospf.Key) *cell {
	h := hash(key)
	for i := h; ; i++ {
		c := &db.index[i&uint32(len(db.index)-1)]
		if c.hash == 0 || c.hash == h && db.entries[c.slot].Key == key {
			return c
		}
	}
}

// find returns the slot and entry of an LSA. The entry is nil if it is not present.
func (db *database) find(key ospf.Key) (slot, *entry) {
	if c := db.probe(key); c.hash != 0 && db.entries[c.slot].present {
		return c.slot, &db.entries[c.slot]
	}
	return 0, nil
}

// add returns the slot for a key, making one if need be.
func (db *database) add(key ospf.Key) slot {
	if 2*len(db.entries) == len(db.index) {
		db.grow()
	}
	c := db.probe(key)
	if c.hash == 0 {
		*c = cell{hash(key), slot(len(db.entries))}
		db.entries = append(db.entries, entry{LSA: ospf.LSA{Header: ospf.Header{Key: key}}})
	}
	return c.slot
}

func (db *database) grow() {
	db.index = make([]cell, 2*len(db.index))
	for s := range db.entries {
		key := db.entries[s].Key
		*db.probe(key) = cell{hash(key), slot(s)}
	}
}

// at returns the entry's header with the age that it has at the given time.
func (e *entry) at(now time.Duration) ospf.Header {
	h := e.Header
	h.Age = uint16(min(time.Duration(h.Age)+(now-e.installed)/time.Second, ospf.MaxAge))
	return h
}

func (e *entry) expiry() time.Duration {
	return e.installed + (ospf.MaxAge-time.Duration(e.Age))*time.Second
}
