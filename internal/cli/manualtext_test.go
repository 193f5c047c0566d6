//go:build unix

package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// maxCellLength is the most characters that a table's cell may show. More belongs in prose, or in a table of its own.
const maxCellLength = 200

var (
	// pageLink matches the target of a link within the repository: a path, an anchor, or both.
	pageLink  = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]+))?\)`)
	codeBlock = regexp.MustCompile("(?ms)^```.*?^```$|^    [^\n]*$")
)

// prose returns a page without its blocks of code and the targets of its links.
func prose(page string) string {
	return pageLink.ReplaceAllString(codeBlock.ReplaceAllString(page, ""), "]")
}

// anchors returns the anchors that GitHub gives to a page's headings.
func anchors(page string) (found []string) {
	punctuation := regexp.MustCompile(`[^\w -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(prose(page), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(heading[1]), "")
		found = append(found, strings.ReplaceAll(words, " ", "-"))
	}
	return found
}

func TestEveryLinkOfTheManualLeadsSomewhere(t *testing.T) {
	t.Parallel()
	pages := manual(t)
	for file, text := range pages {
		for _, link := range pageLink.FindAllStringSubmatch(text, -1) {
			target := file
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(file), link[1])
			}
			_, err := os.Stat(target)
			if err != nil || link[2] != "" && !slices.Contains(anchors(pages[target]), link[2]) {
				t.Errorf("%s: %s leads nowhere", filepath.Base(file), link[0])
			}
		}
	}
}

func TestTheReadmeListsEveryPageUnderItsKind(t *testing.T) {
	t.Parallel()
	folders := map[string]string{"Tutorials": "tutorials", "How to": "how-to", "Reference": "reference", "Design": "design"}
	readme := manual(t)[filepath.Join(testenv.Root(), "README.md")]
	listed := map[string]bool{}
	folder := ""
	for _, row := range regexp.MustCompile(`(?m)^\|(?: \*\*(.+?)\*\*)? \|.*`).FindAllStringSubmatch(readme, -1) {
		if row[1] != "" {
			folder = folders[row[1]]
		}
		for _, link := range pageLink.FindAllStringSubmatch(row[0], -1) {
			if strings.HasPrefix(link[1], "docs/"+folder+"/") {
				listed[filepath.Join(testenv.Root(), link[1])] = true
			}
		}
	}
	err := filepath.WalkDir(filepath.Join(testenv.Root(), "docs"), func(file string, _ os.DirEntry, err error) error {
		if filepath.Ext(file) == ".md" && !listed[file] {
			t.Errorf("the README's table does not list %s under its kind", file)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheManualsTableCellsAreShort(t *testing.T) {
	t.Parallel()
	for file, text := range manual(t) {
		for _, row := range regexp.MustCompile(`(?m)^\|.*`).FindAllString(prose(text), -1) {
			for cell := range strings.SplitSeq(row, " |") {
				if utf8.RuneCountInString(cell) > maxCellLength {
					t.Errorf("%s: a cell has over %d characters: %.60s…", filepath.Base(file), maxCellLength, cell)
				}
			}
		}
	}
}

func TestAPageSpellsOutTheAbbreviationsThatItUses(t *testing.T) {
	t.Parallel()
	pages := manual(t)
	_, table, _ := strings.Cut(pages[filepath.Join(testenv.Root(), "docs", "reference", "glossary.md")], "## Abbreviations")
	table, _, _ = strings.Cut(table, "##")
	rows := regexp.MustCompile(`(?m)^\| (\S+) \| (.+?) \|`).FindAllStringSubmatch(table, -1)
	if len(rows) < 2 {
		t.Fatal("the glossary has no table of abbreviations")
	}
	for _, row := range rows[1:] {
		use := regexp.MustCompile(`\W` + regexp.QuoteMeta(row[1]) + `s?\W`)
		for file, text := range pages {
			words := strings.Join(strings.Fields(prose(text)), " ")
			if use.MatchString(words) && !strings.Contains(strings.ToLower(words), strings.ToLower(row[2])) {
				t.Errorf("%s uses %s, but never says %q", filepath.Base(file), row[1], row[2])
			}
		}
	}
}

func TestThePageOnTheSummaryQuotesARealRun(t *testing.T) {
	t.Parallel()
	r := &reader{T: t, dir: t.TempDir()}
	output, err := r.shell("orchestrator run two-domain --engine virtual").Output()
	if err != nil {
		t.Fatal(err)
	}
	page := manual(t)[filepath.Join(testenv.Root(), "docs", "reference", "summary.md")]
	blocks := regexp.MustCompile("(?s)```\n(.*?)```").FindAllStringSubmatch(page, -1)
	if len(blocks) == 0 {
		t.Fatal("the page quotes nothing")
	}
	for _, block := range blocks {
		for line := range strings.Lines(block[1]) {
			if strings.TrimSpace(line) != "…" && !strings.Contains(string(output), line) {
				t.Errorf("the run does not print %q", line)
			}
		}
	}
}
