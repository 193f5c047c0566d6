package cli

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/roadmlab/roadmlab/internal/base/input"
	"github.com/roadmlab/roadmlab/internal/base/textfmt"
	"github.com/roadmlab/roadmlab/internal/model/result"
	"github.com/roadmlab/roadmlab/internal/render/decode"
)

func init() { verbs = append(verbs, decodeCommand) }

func decodeCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "decode CAPTURE",
		Short: "Count the RSVP, OSPF and PCEP messages in a capture",
		Long: `Count the RSVP, OSPF and PCEP messages in a pcap or pcapng file, ours or a real
router's, by the message types and byte counts of a run's overhead.`,
		Example: `  orchestrator decode results/control.pcap
  orchestrator decode router.pcapng --json`,
		Args: oneArgument("a capture: a pcap or pcapng file"),
		RunE: func(cmd *cobra.Command, args []string) error {
			file, err := os.Open(args[0])
			if err != nil {
				return input.Unreadable(args[0], err)
			}
			defer file.Close()
			c, err := decode.Count(file)
			if err != nil {
				return fmt.Errorf("%s: %s", args[0], strings.TrimPrefix(err.Error(), "capture: "))
			}
			return show(cmd, asJSON, c, countsText(args[0], c))
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the counts as JSON")
	return cmd
}

func countsText(name string, c *decode.Counts) string {
	const columns = "%-24s%11s%15s\n"
	row := func(label string, v result.Volume) string {
		return fmt.Sprintf(columns, "  "+label, textfmt.Grouped(v.Messages), textfmt.Grouped(v.Bytes))
	}
	text := textfmt.Wrap("", fmt.Sprintf("%s: %s over %s s", name, textfmt.Count(int(c.Frames), "frame"), textfmt.Figure(c.DurationS)))
	text += "\n" + fmt.Sprintf(columns, "Control messages", "messages", "bytes") + row("all", c.Volume)
	for _, kind := range slices.Sorted(maps.Keys(c.ByType)) {
		text += row(kind, c.ByType[kind])
	}
	if c.BadChecksums > 0 {
		text += fmt.Sprintf("%-24s%11s\n", "  (with a bad checksum)", textfmt.Grouped(c.BadChecksums))
	}
	apart := ""
	labels := []string{"malformed or cut short", "IP fragments", "bare TCP segments"}
	for i, v := range []result.Volume{c.Malformed, c.Fragments, c.BareTCP} {
		if v.Messages > 0 {
			apart += row(labels[i], v)
		}
	}
	if c.OtherFrames > 0 {
		apart += fmt.Sprintf("%-24s%11s\n", "  other protocols", textfmt.Grouped(c.OtherFrames))
	}
	if apart != "" {
		text += "\nCounted apart\n" + apart
	}
	return text
}
