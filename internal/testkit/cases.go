package testkit

import (
	"embed"
	"io/fs"
	"path"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

//go:embed cases
var caseFiles embed.FS

// Case is a worked access case: a setup file, an item table for each project, and
// who sees what.
type Case struct {
	Setup string
	// Tables holds CSV by project key, to be imported with its owners.
	Tables map[string]string
	// Expect holds, by project and user, each visible key with "RO" or "RW".
	Expect map[string]map[string]map[string]string
}

// CaseNames lists the cases in the folder cases.
func CaseNames(t testing.TB) (names []string) {
	entries, err := caseFiles.ReadDir("cases")
	Must(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// ReadCase reads a case.
func ReadCase(t testing.TB, name string) Case {
	t.Helper()
	read := func(file string) string {
		data, err := caseFiles.ReadFile(path.Join("cases", name, file))
		Must(t, err)
		return string(data)
	}
	c := Case{Setup: read("setup.yaml"), Tables: map[string]string{}, Expect: map[string]map[string]map[string]string{}}
	tables, err := fs.Glob(caseFiles, path.Join("cases", name, "*.csv"))
	Must(t, err)
	for _, table := range tables {
		c.Tables[strings.TrimSuffix(path.Base(table), ".csv")] = read(path.Base(table))
	}
	var keysByLevel map[string]map[string]map[string][]string
	Must(t, yaml.Unmarshal([]byte(read("expect.yaml")), &keysByLevel))
	for project, users := range keysByLevel {
		c.Expect[project] = map[string]map[string]string{}
		for user, levels := range users {
			c.Expect[project][user] = map[string]string{}
			for level, keys := range levels {
				for _, key := range keys {
					c.Expect[project][user][key] = level
				}
			}
		}
	}
	return c
}

// LoadCase returns a site that holds a case.
func LoadCase(t testing.TB, name string) (*Site, Case) {
	t.Helper()
	c := ReadCase(t, name)
	site := NewSite(t, c.Setup)
	for project, table := range c.Tables {
		site.Load(project, table)
	}
	return site, c
}
