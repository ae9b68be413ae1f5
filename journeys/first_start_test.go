package journeys

import (
	"bufio"
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"ambit/internal/cli"
	"ambit/internal/testkit"
	"ambit/internal/testkit/chrome"
)

// startAmbit runs the serve command on an empty database, and returns the one-time link that it prints.
func startAmbit(t *testing.T) (base, link string) {
	output, out := io.Pipe()
	ctx, stop := context.WithCancel(context.Background())
	status := make(chan int, 1)
	args := []string{"--db", testkit.Location(t), "--addr", "127.0.0.1:0"}
	go func() {
		status <- cli.Run(ctx, args, cli.Streams{Out: out, Err: io.Discard})
		_ = out.Close() // A pipe always closes.
	}()
	t.Cleanup(func() { stop(); testkit.Equal(t, "the exit status", <-status, 0) })
	defer func() { go func() { _, _ = io.Copy(io.Discard, output) }() }()
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if found := regexp.MustCompile(`(http://\S+)(/welcome\S+)`).FindStringSubmatch(lines.Text()); found != nil {
			return found[1], found[2]
		}
	}
	t.Fatal("the server printed no one-time link")
	return "", ""
}

func sampleFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	testkit.Must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

const firstPassword = "set-by-the-administrator"

// firstSignIn signs in with the password that the administrator set, and changes it as Ambit insists.
func firstSignIn(tab *chrome.Tab, username string) *chrome.Tab {
	return tab.Another().SignIn(username, firstPassword).Shows("Choose your own").
		Fill("Current password", firstPassword).Fill("New password", testkit.Password).Fill("New password again", testkit.Password).
		Click("Change password").Click("Sample Bike").Click("Items")
}

// An administrator goes from the first start to a project with teams and ten
// people; then one file is seen as RW, RO, RW after a switch, and not at all.
func TestFromTheFirstStartToAWorkingProject(t *testing.T) {
	t.Parallel()
	base, link := startAmbit(t)
	admin := chrome.Start(t, base).Open(link)
	admin.Fill("New password", testkit.Password).Fill("New password again", testkit.Password).Click("Set password and sign in")
	admin.Click("New project").Fill("Name", "Sample Bike").Fill("Key", "bike").Click("Create project").Shows("No teams yet")

	admin.Click("New team").Fill("Name", "Systems").Click("Add team")
	for _, team := range []string{"Brakes", "Drive"} {
		admin.Click("Add sub-team to Systems").Fill("Name", team).Click("Add team")
	}
	admin.Click("add the people")
	people := [][4]string{{"eng", "Brakes", "Developer"}, {"mate", "Brakes", "Observer", "one-person"}, {"lead", "Brakes", "Team Leader", "one-person"}, {"other", "Drive", "Developer"}}
	for i := len(people); i < 10; i++ {
		people = append(people, [4]string{"sample" + strconv.Itoa(i), "Systems", "Reviewer"})
	}
	for _, person := range people {
		admin.Fill("Username", person[0]).Fill("First password", firstPassword).Fill("Switch Identity", person[3]).
			Choose("Team", person[1]).Choose("Start from a role", person[2]).Click("Create and add another").Confirm()
	}
	admin.Click("User profiles").Shows("10 members", "lead can switch to it")

	eng := firstSignIn(admin, "eng").Click("Import")
	eng.Attach("File", sampleFile(t, "needs.csv", "chapter_id,req_id,req_description\nC1,C1.10,Stops on a wet road\nC1,C1.2,Stops on a dry road\n")).Click("Upload and preview")
	eng.Shows("2 new").Click("Import 2 items").Shows("is imported").Click("Items")
	testkit.Equal(t, "as the engineer", eng.Rows(), map[string]string{"C1.2": "RW", "C1.10": "RW"})

	mate := firstSignIn(admin, "mate")
	testkit.Equal(t, "as a team-mate", mate.Rows(), map[string]string{"C1.2": "RO", "C1.10": "RO"})
	mate.Press("RO").Shows("Why is C1.2 read-only for you?", "TEAM_LEADER")
	mate.Press("mate").Click("lead").Shows("switched from mate")
	testkit.Equal(t, "after the switch", mate.Rows(), map[string]string{"C1.2": "RW", "C1.10": "RW"})

	other := firstSignIn(admin, "other").Shows("0 that you can see").Lacks("C1.2", "Stops on")
	other.Open("/p/bike/items/C1.2").Shows("Not found").Lacks("Stops on")
}
