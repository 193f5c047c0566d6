package testbeds

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed studies/*.yaml
var studyFiles embed.FS

// StudyNames returns the names of the built-in studies, sorted.
func StudyNames() (names []string) {
	files, _ := fs.Glob(studyFiles, "studies/*.yaml") // Glob fails only on a malformed pattern.
	for _, file := range files {
		names = append(names, strings.TrimSuffix(strings.TrimPrefix(file, "studies/"), ".yaml"))
	}
	return names
}

// Study returns the text of a built-in study, if there is one of that name.
func Study(name string) ([]byte, bool) {
	data, err := studyFiles.ReadFile("studies/" + name + ".yaml")
	return data, err == nil
}
