package acceptance

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/roadmlab/roadmlab/internal/dev/testenv"
)

// layoutRow matches a row of the architecture page's table. An empty first cell repeats the folder above it.
var layoutRow = regexp.MustCompile("(?m)^\\|(?: `(\\S+)`)? \\|(?: `(\\S+)`)? \\| .+ \\|$")

// readLayout returns the import paths in the table, from the top.
func readLayout(page string) (layout []string) {
	folder := ""
	for _, row := range layoutRow.FindAllStringSubmatch(page, -1) {
		folder = cmp.Or(row[1], folder)
		layout = append(layout, path.Join(module, folder, row[2]))
	}
	return layout
}

// departures lists, in order, every way in which the packages differ from a layout.
func departures(layout []string, packages map[string]listing) (found []string) {
	for _, importPath := range layout {
		if _, exists := packages[importPath]; !exists {
			found = append(found, importPath+" has a row, but does not exist")
		}
	}
	for importPath, l := range packages {
		rank := slices.Index(layout, importPath)
		if rank < 0 {
			found = append(found, importPath+" has no row")
		}
		for _, imported := range l.Imports {
			if other := slices.Index(layout, imported); other >= 0 && other < rank {
				found = append(found, fmt.Sprintf("%s imports %s, which stands above it", importPath, imported))
			}
		}
	}
	slices.Sort(found)
	return found
}

func TestTheArchitecturePageIsTheFolderTree(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "design", "architecture.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, departure := range departures(readLayout(string(page)), goList(t, "./...")) {
		t.Errorf("docs/design/architecture.md: %s", departure)
	}
}

func TestEveryKindOfDepartureFromTheLayoutIsFound(t *testing.T) {
	t.Parallel()
	layout := readLayout("| Folder | Package | Its job |\n| `top` | | Calls |\n| `group` | `a` | Serves |\n| | `b` | Serves |\n| | `gone` | Served |\n")
	got := departures(layout, map[string]listing{
		module + "/top":     {Imports: []string{"fmt", module + "/group/b"}},
		module + "/group/a": {Imports: []string{module + "/top"}},
		module + "/group/b": {Imports: []string{module + "/group/a"}},
		module + "/group/c": {},
	})
	want := `group/a imports top, which stands above it
group/b imports group/a, which stands above it
group/c has no row
group/gone has a row, but does not exist`
	if text := strings.ReplaceAll(strings.Join(got, "\n"), module+"/", ""); text != want {
		t.Errorf("found:\n%s\nwant:\n%s", text, want)
	}
}
