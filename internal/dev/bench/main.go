// Command bench measures the engines, each figure beside a baseline from the same run: see docs/reference/performance.md.
// Every job has a process of its own, so that its peak memory is its own too.
package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"runtime/pprof"
	"slices"
	"strconv"
	"text/tabwriter"

	"github.com/roadmlab/roadmlab/internal/cli/gcpace"
)

var (
	large   = flag.String("large", "", "`FILE` of the large single domain, such as the Topology Zoo's Kdl (default: a random mesh of that size)")
	profile = flag.String("cpuprofile", "", "write the last job's profile to `FILE`")
	child   = flag.String("job", "", "do one job in this process, and print its figures as JSON")
)

func main() {
	flag.Parse()
	gcpace.Pace()
	do := report
	if *child != "" {
		do = work
	}
	if err := do(); err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}

// figures are what a job measures.
type figures struct {
	Seconds, Converged float64 // Both are wall-clock seconds.
	Messages, Bytes    int64
	Requests           int
	LagMs, HeldS       float64
	PeakMB             float64
}

// report runs the benchmarks that the arguments name, or all.
func report() error {
	var names []string
	for _, b := range benchmarks() {
		names = append(names, b.name)
	}
	for _, name := range flag.Args() {
		if !slices.Contains(names, name) {
			return fmt.Errorf("there is no benchmark %q: choose among %v", name, names)
		}
	}
	fmt.Printf("%s on %s/%s, %d cores\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	for _, b := range benchmarks() {
		if flag.NArg() > 0 && !slices.Contains(flag.Args(), b.name) {
			continue
		}
		var both [2]figures
		for i, j := range b.jobs() {
			cmd := exec.Command(os.Args[0], "-job", fmt.Sprint(b.name, "/", i), "-large", *large, "-cpuprofile", *profile)
			cmd.Stderr = os.Stderr
			out, err := cmd.Output()
			if err == nil {
				err = json.Unmarshal(out, &both[i])
			}
			if err != nil {
				return fmt.Errorf("%s: %w", j.title, err)
			}
		}
		if err := b.print(both); err != nil {
			return err
		}
	}
	return nil
}

func (b benchmark) print(both [2]figures) error {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "\n%s\t%s\t%s\tratio\n", b.name, b.baseline.title, b.subject.title)
	for _, m := range b.measures {
		base, ours := m.of(both[0]), m.of(both[1])
		ratio := "-"
		if base > 0 {
			ratio = fmt.Sprintf("%.2f", ours/base)
		}
		fmt.Fprintf(w, "  %s\t%.4g\t%.4g\t%s\n", m.name, base, ours, ratio)
	}
	return w.Flush()
}

func work() error {
	for _, b := range benchmarks() {
		for i, j := range b.jobs() {
			if *child == fmt.Sprint(b.name, "/", i) {
				return j.perform()
			}
		}
	}
	return fmt.Errorf("there is no job %q", *child)
}

func (j job) perform() error {
	if j.oneCore {
		runtime.GOMAXPROCS(1)
	}
	if *profile != "" {
		file, err := os.Create(*profile)
		if err == nil {
			err = pprof.StartCPUProfile(file)
		}
		if err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	f, err := j.do()
	if err != nil {
		return err
	}
	f.PeakMB = peakBytes() / 1e6
	return json.NewEncoder(os.Stdout).Encode(f)
}

// peakBytes is the greatest resident size on Linux, and elsewhere what the runtime has taken from the system.
func peakBytes() float64 {
	status, _ := os.ReadFile("/proc/self/status")
	if found := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status); found != nil {
		kB, _ := strconv.ParseFloat(string(found[1]), 64)
		return 1024 * kB
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.Sys)
}
