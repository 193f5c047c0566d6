package roadmlab_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/roadmlab/roadmlab"
)

// A ring with a spur: the connection to D cannot outlive the spur's one link.
const spur = `
domains:
  - name: metro
    network: {links: [[A, B], [B, C], [C, A], [C, D]]}
connections:
  - {id: c1, from: A, to: D}
duration: 4s
expect:
  - connections.c1.state == up
`

func ExampleChaos() {
	s, err := roadmlab.Parse(spur, "chaos={faults: 20, kinds: [crash, messages, control_cut], longest: 1s, unrepaired: 0}", "expect=null")
	if err != nil {
		log.Fatal(err)
	}
	report, err := roadmlab.Chaos(context.Background(), s, roadmlab.ChaosOptions{Runs: 25})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d faults, %d failed runs, %d connections lost\n", report.FaultsInjected, report.Failed, report.Lost)
	// Output: 500 faults, 0 failed runs, 0 connections lost
}

func ExampleChaos_exhaustive() {
	s, err := roadmlab.Parse(spur)
	if err != nil {
		log.Fatal(err)
	}
	report, err := roadmlab.Chaos(context.Background(), s, roadmlab.ChaosOptions{Exhaustive: "single"})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range report.Failures {
		fmt.Println(f.Violation)
		fmt.Println(strings.Join(f.Faults, "\n"))
	}
	// Output:
	// not met: connections.c1.state == up (found lost)
	// {at: 2s, cut: ["metro/C", "metro/D"]}
}

func ExampleRun() {
	s, err := roadmlab.Load("tiny")
	if err != nil {
		log.Fatal(err)
	}
	var story strings.Builder
	result, err := roadmlab.Run(context.Background(), s, roadmlab.Options{Engine: "virtual", Explain: "c1", Story: &story})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Passed(), result.Connections[0].Route)
	for line := range strings.Lines(story.String()) {
		if strings.Contains(line, "cut of") {
			fmt.Println(strings.Fields(line)[0], "ms: the cut")
		}
	}
	// Output:
	// true [west/A west/B west/C east/Y east/Z]
	// 1000.000 ms: the cut
}
