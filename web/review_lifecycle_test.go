package web_test

import (
	"net/http"
	"strings"
	"testing"

	"ambit/internal/store"
	"ambit/internal/testkit"
)

const ladderPath = "/p/" + testkit.Ladder

// reviewCast signs people in as they are needed.
type reviewCast struct {
	*testkit.Site
	clients map[string]*testkit.Client
}

func newReviewCast(t *testing.T, rows string) *reviewCast {
	return &reviewCast{testkit.NewLadder(t, rows), map[string]*testkit.Client{}}
}

func (c *reviewCast) as(username string) *testkit.Client {
	c.T.Helper()
	if c.clients[username] == nil {
		c.clients[username] = c.SignIn(username)
	}
	return c.clients[username]
}

// submit sends the form for some drafts, and returns the review's address.
func (c *reviewCast) submit(submitter, reviewer string, items ...string) string {
	c.T.Helper()
	form := c.as(submitter).Get(ladderPath + "/new-review?item=" + strings.Join(items, "&item=")).Want(http.StatusOK)
	return form.Submit("form", "reviewer", reviewer).Want(http.StatusSeeOther).Header.Get("Location")
}

// pass takes a draft one level up through the pages, and returns the review's address.
func (c *reviewCast) pass(submitter, reviewer, item string) string {
	c.T.Helper()
	review := c.submit(submitter, reviewer, item)
	ballots := c.as(reviewer).Get(review)
	ballots.Submit("#votes", "approve", ballots.Find("[name=approve]").AttrOr("value", "")).Follow().Shows("Approved by " + reviewer)
	c.as(submitter).Get(review).Submit(`form[action$="/register"]`).Follow().Shows("1 item moved, and 0 stayed")
	return review
}

// seen checks what each of these people sees, of whom those not named see nothing.
func (c *reviewCast) seen(step string, want map[string]string) {
	c.T.Helper()
	got := map[string]string{}
	for _, username := range []string{"eng", "pads.qa", "pads.lead", "brakes.qa", "brakes.lead", "sys.qa", "sys.lead", "drive.eng", "guest", "keeper"} {
		lines := c.Sees(username, testkit.Ladder)
		if len(lines) > 0 {
			got[username] = strings.ReplaceAll(strings.Join(lines, ", "), "R-1 ", "")
		}
		listed := c.as(username).Get(ladderPath + "/items?state=all").Want(http.StatusOK)
		testkit.Equal(c.T, step+": rows of "+username, len(listed.Keys()), len(lines))
	}
	testkit.Equal(c.T, step, got, want)
}

// reviewObservers is seen's answer when all holders of BASELINE_RO see one thing and the guest another.
func reviewObservers(observers, guest string) map[string]string {
	want := map[string]string{}
	for _, username := range []string{"eng", "pads.qa", "pads.lead", "brakes.qa", "brakes.lead", "sys.qa", "sys.lead", "drive.eng"} {
		want[username] = observers
	}
	if guest != "" {
		want["guest"] = guest
	}
	return want
}

func TestADraftClimbsIntoABaselineChangesAndRetires(t *testing.T) {
	t.Parallel()
	c := newReviewCast(t, "R-1,Stop within 4 m,user:eng,draft\n")
	const ro, rw = "draft RO", "draft RW"
	c.seen("the author's draft", map[string]string{"eng": rw, "pads.qa": ro, "pads.lead": rw})

	first := c.submit("eng", "pads.qa", "R-1")
	c.seen("in review", map[string]string{"eng": ro, "pads.qa": ro, "pads.lead": ro})
	c.as("brakes.lead").Get(first).Want(http.StatusNotFound)
	c.as("pads.qa").Post(first+"/votes", "item", "R-1", "verdict", "approve").Want(http.StatusSeeOther)
	c.as("eng").Post(first + "/register").Follow().Shows("Went to Team Pads")
	c.seen("with Pads", map[string]string{"eng": ro, "pads.qa": ro, "pads.lead": rw, "brakes.qa": ro, "brakes.lead": ro, "sys.qa": ro, "sys.lead": ro})

	c.pass("pads.lead", "pads.qa", "R-1")
	c.seen("with Brakes", map[string]string{"pads.lead": ro, "brakes.qa": ro, "brakes.lead": rw, "sys.qa": ro, "sys.lead": ro})
	c.as("eng").Get(first).Want(http.StatusOK).Shows("No items that you can see").Lacks("R-1", "Stop within")

	c.pass("brakes.lead", "brakes.qa", "R-1")
	c.seen("with Systems", map[string]string{"pads.lead": ro, "brakes.lead": ro, "sys.qa": ro, "sys.lead": rw})

	admin := c.as("admin")
	admin.Get(ladderPath+"/baselines").Submit("form", "name", "B1").Follow().Shows("Baseline B1 is open")
	last := c.pass("sys.lead", "sys.qa", "R-1")
	c.seen("in the open baseline", reviewObservers("open RO", ""))
	c.as("guest").Get(last).Want(http.StatusNotFound)

	admin.Get(ladderPath + "/baselines/B1/close").Shows("1 version will become current").Submit("form").Follow().Shows("Baseline B1 is closed")
	c.seen("in the closed baseline", reviewObservers("current RO", "current RO"))
	c.as("guest").Get(last).Shows("Went to Baseline B1", "Approved by sys.qa")

	reviewSecondVersion(t, c)
	reviewRetirement(t, c)
	testkit.Must(t, testkit.Err(c.Store.VerifyLog(t.Context())))
}

func reviewSecondVersion(t *testing.T, c *reviewCast) {
	eng, title := c.As("eng", testkit.Ladder), "Stop within 3 m"
	draft, err := eng.StartDraft(t.Context(), "R-1@1")
	testkit.Must(t, err)
	testkit.Must(t, testkit.Err(eng.Edit(t.Context(), draft.Ref(), store.ItemEdit{Revision: 1, Title: &title})))
	want := reviewObservers("current RO", "current RO")
	want["eng"], want["pads.lead"], want["pads.qa"] = "draft RW, current RO", "draft RW, current RO", "draft RO, current RO"
	c.seen("a second draft", want)

	page := c.as("pads.qa").Get(c.pass("eng", "pads.qa", draft.Ref())).Shows("compared with version 1")
	testkit.Equal(t, "the words that changed", page.Find("del, ins").Text(), "43")
	c.pass("pads.lead", "pads.qa", draft.Ref())
	c.pass("brakes.lead", "brakes.qa", draft.Ref())
	c.as("admin").Post(ladderPath+"/baselines", "name", "B2").Want(http.StatusSeeOther)
	c.pass("sys.lead", "sys.qa", draft.Ref())
	c.seen("a second version", reviewObservers("current RO, open RO", "current RO"))
	c.as("guest").Get(ladderPath + "/baselines/B2").Shows("Stop within 4 m").Lacks(title)

	c.as("admin").Get(ladderPath+"/baselines/B2/close").Shows("1 version will become current", "1 version will become superseded").Submit("form").Follow()
	c.seen("after the second baseline", reviewObservers("superseded RO, current RO", "current RO"))
	c.as("eng").Get(ladderPath + "/baselines/B1").Shows("Stop within 4 m").Lacks(title)
	c.as("eng").Get(ladderPath+"/compare?from=B1&to=B2").Shows("0 added, 1 changed and 0 retired", "From version 1 to version 2")
	c.as("guest").Get(ladderPath+"/compare?from=B1&to=B2").Shows("1 added, 0 changed").Lacks("4 m", "<del>")
}

func reviewRetirement(t *testing.T, c *reviewCast) {
	c.as("admin").Post(ladderPath+"/baselines", "name", "B3").Want(http.StatusSeeOther)
	testkit.Must(t, testkit.Err(c.As("admin", testkit.Ladder).SetRetiring(t.Context(), "R-1@2", true)))
	c.seen("marked for retirement", reviewObservers("superseded RO, current RO", "current RO"))
	c.as("eng").Get(ladderPath+"/compare").Shows("From B2 to B3", "0 changed and 1 retired")

	c.as("admin").Get(ladderPath + "/baselines/B3/close").Shows("1 version will become retired").Submit("form").Follow().Shows("0 items that you can see")
	c.seen("retired", reviewObservers("superseded RO, retired RO", ""))
	c.as("eng").Get(ladderPath + "/compare?from=B1&to=B3").Shows("0 changed and 1 retired")
	c.as("eng").Get(ladderPath + "/baselines/B2").Shows("Stop within 3 m")
	c.as("guest").Get(ladderPath+"/compare?from=B2&to=B3").Shows("No differences").Lacks("R-1", "Stop within")
}
