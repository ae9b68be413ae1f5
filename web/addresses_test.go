package web_test

import (
	"net/http"
	"strings"
	"testing"

	"ambit/internal/testkit"
	"ambit/models"
	"ambit/web"
)

func TestAnEmptyPartOfAnAddressNamesNothing(t *testing.T) {
	t.Parallel()
	site := newTwinSite(t, false, false)
	client, tried := site.SignIn(models.ManagerName), 0
	form, before := guardsForm(client.Token()), guardsCensus(site.Site)
	for _, route := range web.Routes() {
		parts, filled := strings.Split(route.Path, "/"), strings.Split(guardsAddress(site, route), "/")
		for at, part := range parts[:len(parts)-1] {
			if route.Guard != web.SignedIn || route.Method != http.MethodPost || !strings.HasPrefix(part, ":") {
				continue
			}
			client.Send(strings.Join(filled[:at], "/")+"//"+strings.Join(filled[at+1:], "/"), form).Want(http.StatusNotFound)
			tried++
		}
	}
	testkit.Equal(t, "whether many addresses were tried", tried > 50, true)
	testkit.Equal(t, "the rows of the database", guardsCensus(site.Site), before)
}
