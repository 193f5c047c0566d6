package lsa

import (
	"fmt"
	"testing"
	"time"

	"github.com/roadmlab/roadmlab/internal/node/spectrum"
)

// BenchmarkFlooding changes a channel every 10 ms in a domain of 50 nodes and
// 80 links. It counts each message once, with its encoding, queueing and decoding.
func BenchmarkFlooding(b *testing.B) {
	for _, wavelengths := range []bool{false, true} {
		b.Run(fmt.Sprint("wavelengths=", wavelengths), func(b *testing.B) {
			const channels = 96
			w := randomNetwork(b, 1, 50, 31, channels)
			w.wavelengths = wavelengths
			w.start()
			w.converge(time.Minute)
			ports, before := w.ports(), w.messages()
			b.ReportAllocs()
			for b.Loop() {
				w.toggle(ports[w.rand.IntN(len(ports))], spectrum.Channel(w.rand.IntN(channels)))
				w.run(10 * time.Millisecond)
			}
			messages := float64(w.messages() - before)
			b.ReportMetric(messages/b.Elapsed().Seconds(), "messages/s")
			b.ReportMetric(messages/float64(b.N), "messages/op")
			w.converge(time.Minute)
		})
	}
}

// BenchmarkStartUp converges a random domain with as many nodes and links as the Kentucky Datalink network.
func BenchmarkStartUp(b *testing.B) {
	for b.Loop() {
		w := randomNetwork(b, 1, 754, 146, 40)
		w.start()
		w.converge(time.Minute)
		b.ReportMetric(float64(w.messages()), "messages/op")
	}
}
