package web_test

import (
	"testing"

	"ambit/internal/testkit"
)

func TestAnAttributeFilterSaysWhatItDoes(t *testing.T) {
	t.Parallel()
	site := testkit.NewSite(t, `
projects:
  - key: bike
    name: Bike
    types: [{name: Requirement, attributes: [{name: Safe, kind: yes-no}]}]`)
	site.Load("bike", "id,title,Safe,state\nR-1,One,yes,current\nR-1,One again,yes,draft\nR-2,Two,no,draft\n")
	site.SetPassword("MANAGER")
	manager := site.SignIn("MANAGER")
	page := manager.Get(itemsAt + "?attr=Safe&value=false").Shows("Only where Safe is no")
	testkit.Equal(t, "the rows", page.Keys(), []string{"R-2"})
	testkit.Equal(t, "the column of the attribute", page.Find("td.value").Text(), "no")
	manager.Get(itemsAt+"?attr=Safe&op=at-least&value=zz").Shows("Safe is at least zz", "No item that you can see matches").Lacks("starts of words")
	manager.Get("/p/bike/document?attr=Safe&value=true").Shows("2 that you can see", "The document has 1 section,")
	manager.Get("/p/bike/document?attr=Safe&value=no").Lacks("The document has")
}
