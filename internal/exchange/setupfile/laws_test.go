package setupfile_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"ambit/internal/exchange/setupfile"
	"ambit/models"
)

func TestApplyingTwiceChangesNothing(t *testing.T) {
	for _, name := range examples {
		once := applied(t, models.NewSetup(), example(t, name))
		equal(t, name, applied(t, once, example(t, name)), once)
	}
}

func TestExportRoundTrips(t *testing.T) {
	all := models.NewSetup()
	checkRoundTrip(t, all)
	for _, name := range examples {
		checkRoundTrip(t, applied(t, models.NewSetup(), example(t, name)))
	}
	for _, name := range examples[1:] {
		all = applied(t, all, example(t, name))
	}
	checkRoundTrip(t, all)
}

func TestApplyLeavesTheFileAlone(t *testing.T) {
	file := parse(t, example(t, "everything"))
	for _, s := range []*models.Setup{applied(t, models.NewSetup(), example(t, "folders")), models.NewSetup()} {
		want := applied(t, s, example(t, "everything"))
		if err := file.Apply(s); err != nil {
			t.Fatal(err)
		}
		equal(t, "the setup", s, want)
	}
	if !reflect.DeepEqual(file, parse(t, example(t, "everything"))) {
		t.Error("Apply changed the file")
	}
}

func TestOrderDoesNotMatter(t *testing.T) {
	for _, name := range examples {
		s := applied(t, models.NewSetup(), example(t, name))
		for seed := range uint64(20) {
			var document yaml.Node
			if err := yaml.Unmarshal([]byte(example(t, name)), &document); err != nil {
				t.Fatal(err)
			}
			shuffle(rand.New(rand.NewPCG(seed, 0)), document.Content[0], "")
			shuffled, err := yaml.Marshal(&document)
			if err != nil {
				t.Fatal(err)
			}
			equal(t, name+" on a fresh site", export(t, applied(t, models.NewSetup(), string(shuffled))), export(t, s))
			equal(t, name+" on its own site", applied(t, s, string(shuffled)), s)
		}
	}
}

// shuffle reorders every mapping, and every list whose order has no meaning.
func shuffle(random *rand.Rand, n *yaml.Node, field string) {
	if n.Kind == yaml.MappingNode {
		pairs := slices.Collect(slices.Chunk(n.Content, 2))
		random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
		for _, pair := range pairs {
			shuffle(random, pair[1], pair[0].Value)
		}
		n.Content = slices.Concat(pairs...)
		return
	}
	if !slices.Contains([]string{"types", "attributes", "choices"}, field) {
		random.Shuffle(len(n.Content), func(i, j int) { n.Content[i], n.Content[j] = n.Content[j], n.Content[i] })
	}
	for _, child := range n.Content {
		shuffle(random, child, "")
	}
}

// FuzzFile holds every input to a plain refusal, or to the laws above.
func FuzzFile(f *testing.F) {
	for _, name := range examples {
		f.Add(example(f, name))
	}
	f.Add(`{"users": [{"username": "a", "name": "\ud83d\ude00", "disabled": true, "email": null}]}`)
	f.Add("users: [&u {username: a, name: A}, {<<: *u, username: b}]")
	f.Add("groups: [{name: G}]\nprojects: [{key: p, folders: [{path: a/b, permissions: {G: read-only}}]}]")
	f.Add("projects: [{key: bike, teams: [{name: Brakes}], types: [T, {name: Hazard, attributes: [{name: A, choices: [x]}]}]}]")
	base := everything(f)
	f.Fuzz(func(t *testing.T, text string) {
		s := base.Clone()
		file, err := setupfile.Parse(strings.NewReader(text))
		if err != nil && !strings.HasPrefix(err.Error(), "line ") {
			t.Errorf("no line in %q", err)
		}
		if err == nil {
			err = file.Apply(s)
		}
		if err != nil {
			equal(t, "the kind of "+err.Error(), models.KindOf(err), models.Invalid)
			return
		}
		equal(t, "the second application", applied(t, s, text), s)
		checkRoundTrip(t, s)
	})
}
